from statistics import NormalDist

import pytest

TWO = "VAR a NORM P1 0 P2 1\nVAR b NORM P1 0 P2 1\nFUNC g1 '=1-#a'\nFUNC g2 '=0.5-#b'\n"
P1, P2 = NormalDist().cdf(-1), NormalDist().cdf(-0.5)


@pytest.mark.parametrize(("system", "pf"), [("", P1 + P2 - P1 * P2), ("SLSF EXPR '=MAX(#g1,#g2)'", P1 * P2)])
def test_the_system_is_in_series_unless_slsf_says_otherwise(run, system, pf):
    result = run(f"{TWO}{system}\nMC NSPL 1e5").analyses[-1]
    assert result["lsf"] == "SYSTEM"
    assert result["pf"] == pytest.approx(pf, rel=4 * result["cov"])


def test_a_function_may_use_a_later_one(run):
    deck = "VAR a NORM P1 0 P2 1\nFUNC g '=#margin+1'\nFUNC margin '=2-#a'\nFORM"
    assert run(deck).analyses[0]["beta"] == pytest.approx(3)


def test_a_function_may_have_the_name_of_a_variable(run):
    assert run("VAR g NORM P1 0 P2 1\nFUNC g '=2-#g'\nFORM").analyses[0]["beta"] == pytest.approx(2)


@pytest.mark.parametrize(
    ("records", "code"),
    [
        ("FUNC p '=#q'\nFUNC q '=#p'", "circular-function"),
        ("FUNC system '=#a'", "reserved-name"),
        ("FUNC h", "missing-item"),
        ("FUNC h '=#a' PYTH 'm.py:h'", "conflicting-items"),
        ("FUNC a '=#a'\nSLSF EXPR '=#a'", "ambiguous-name"),
        ("SLSF", "missing-item"),
        ("SLSF VARN g1", "missing-item"),
        ("SLSF VARN g1 EXPR '=#g1'", "conflicting-items"),
        ("SLSF EXPR '=#g1'\nSLSF EXPR '=#g2'", "duplicate"),
    ],
)
def test_a_faulty_definition_is_refused(run, records, code):
    outcome = run(f"{TWO}{records}\nFORM")
    assert (outcome.status, outcome.codes) == (2, [code])
