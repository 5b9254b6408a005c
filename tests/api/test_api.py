import copy
import dataclasses
import json
import math
import pickle

import numpy as np
import pytest

import rely
from rely import Variable
from tests.support import EXAMPLES

BAR = [Variable("strength", "LOGN", mean=300, std=30), Variable("force", "NORM", mean=75000, std=5000)]
BAR_PF = 0.0291982  # by quadrature


def bar(strength, force):
    return strength - force / (100 * math.pi)


def test_the_public_names_are_these_and_no_more():
    functions = {"analyse", "run", "run_text"}
    types = {"Analysis", "DesignPoint", "Diagnostic", "InputError", "RelyError", "Results", "Variable"}
    assert set(rely.__all__) == set(dir(rely)) == {*functions, *types, "__version__"}
    assert all(getattr(rely, name) for name in rely.__all__)


def test_a_deck_gives_the_commands_results_silently_and_without_files(run, tmp_path, capfd, monkeypatch):
    text = (EXAMPLES / "beam.dat").read_text().replace("NSPL 1e6", "NSPL 1e4 SAVE 'x.txt'")
    (tmp_path / "beam.dat").write_text(text)
    monkeypatch.chdir(tmp_path)
    found = [[a.pf for a in r.analyses] for r in (rely.run("beam.dat", seed=3), rely.run_text(text, seed=3))]
    assert capfd.readouterr() == ("", "")
    assert [path.name for path in tmp_path.iterdir()] == ["beam.dat"]
    assert found[0] == found[1] == [analysis["pf"] for analysis in run(text, seed=3).analyses]


def test_files_are_written_when_asked_for(tmp_path):
    text = "PROG RELY\nVAR x NORM P1 0 P2 1\nFUNC g '=$(limit)-#x'\nFORM\nEND"
    results = rely.run_text(text, defines={"limit": 2.5}, out=tmp_path / "out")
    assert results.analyses[0].beta == pytest.approx(2.5)
    assert json.loads((tmp_path / "out" / "deck.PTI").read_text())["analyses"][0]["beta"] == pytest.approx(
        2.5
    )


def test_results_are_frozen_at_every_depth_and_still_travel():
    results = rely.analyse(bar, BAR, "FORM", seed=1)
    with pytest.raises(dataclasses.FrozenInstanceError):
        results.analyses[0].pf = 0
    with pytest.raises(TypeError):
        results.analyses[0].design_points[0].x["force"] = 0
    assert pickle.loads(pickle.dumps(results)) == copy.deepcopy(results) == results
    assert json.loads(json.dumps(dataclasses.asdict(results)))["seed"] == 1


def test_bad_input_raises_with_all_diagnostics():
    with pytest.raises(rely.InputError) as raised:
        rely.run_text("PROG RELY\nVAR x NORM P1 0 P2 -1\nFUNC g '=1-#x'\nFROM\nEND")
    assert {d.place.line for d in raised.value.diagnostics if d.severity == "error"} >= {2, 4}
    with pytest.raises(rely.InputError, match="absent"):
        rely.run("absent.dat")


@pytest.mark.parametrize("vectorised", [False, True])
def test_methods_run_on_a_function(vectorised):
    form, sampled = rely.analyse(
        bar, BAR, "FORM; IS NSPL 2000 DSPT CDB", vectorised=vectorised, seed=1
    ).analyses
    assert list(form.design_points[0].x) == ["strength", "force"]
    assert bar(**form.design_points[0].x) == pytest.approx(0, abs=0.01)
    assert sampled.pf == pytest.approx(BAR_PF, rel=4 * sampled.cov)


def test_names_that_a_deck_would_confuse_stay_apart():
    names = ["g", "G", "resistance_1", "resistance_2", "pi", "σ"]
    variables = [Variable(name, "NORM", parameters=(n, 1)) for n, name in enumerate(names)]
    results = rely.analyse(
        lambda **x: 21 - sum(x.values()), variables, "FORM", correlations={("g", "G"): 0.5}
    )
    assert [(v.name, v.mean) for v in results.variables] == [(name, n) for n, name in enumerate(names)]
    assert results.analyses[0].beta == pytest.approx(6 / math.sqrt(7))


def test_truncation_and_numpy_numbers():
    load = Variable("load", "UNIF", parameters=np.array([0, 10]), upper=np.float32(4))
    assert rely.analyse(lambda load: 3 - load, [load], "FORM").analyses[0].pf == pytest.approx(0.25, rel=1e-3)


def test_a_function_that_always_raises_fails_the_analysis_with_its_message():
    analysis = rely.analyse(lambda strength, force: 1 / 0, BAR, "MC NSPL 100").analyses[0]
    assert (analysis.status, analysis.pf) == ("failed", None)
    assert "ZeroDivisionError" in str(analysis.diagnostics)


@pytest.mark.parametrize(
    ("call", "told"),
    [
        (lambda: Variable("x", "NORM", mean=1), "both mean and std"),
        (lambda: Variable("x y", "NORM", mean=1, std=1), "not a Python name"),
        (lambda: Variable("x", "NORM", mean=math.nan, std=1), "not a finite number"),
        (lambda: rely.analyse(lambda x: x, [Variable("x", "GAUSS", mean=1, std=1)]), "GAUSS"),
        (lambda: rely.analyse(lambda x: x, BAR), "strength, force"),
        (lambda: rely.analyse(bar, BAR * 2), "two variables"),
        (lambda: rely.analyse(bar, BAR, correlations={("force", "mass"): 0.1}), "mass"),
        (lambda: rely.analyse(bar, BAR, "FORM\nFUNC h '=1'"), "analysis records"),
        (lambda: rely.analyse(bar, BAR, correlations=np.eye(2)), "pairs of names"),
        (lambda: Variable("x", "EXPO", parameters=3), "sequence"),
        (lambda: rely.analyse(bar, BAR, seed=1.5), "whole number"),
        (lambda: rely.run("PROG RELY\nEND"), "run_text"),
    ],
)
def test_bad_arguments_are_named(call, told):
    with pytest.raises(rely.InputError, match=told):
        call()


def test_a_function_that_cannot_take_arrays_gets_a_short_message():
    results = rely.analyse(lambda strength, force: float(force), BAR, "MC NSPL 4000", vectorised=True)
    message = results.analyses[0].diagnostics[0].message
    assert "TypeError" in message
    assert len(message) < 2000


def test_an_infinite_bound_is_no_bound():
    load = Variable("load", "NORM", mean=0, std=1, lower=0, upper=math.inf)
    form = rely.analyse(lambda load: 1.959964 - load, [load], "FORM").analyses[0]
    assert form.pf == pytest.approx(0.05, rel=1e-3)
