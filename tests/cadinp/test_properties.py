"""Seeded properties; `python -m tests.benchmarks.language` runs the first on many more decks."""

import math
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rely.cadinp import limits
from tests.cadinp.mutations import mutated_deck, survives
from tests.cadinp.reading import read

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=250)


@pytest.fixture(autouse=True, scope="module")
def short_loops():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(limits, "STEPS", 20_000)
        yield


@SEEDED
@given(st.text(), st.sampled_from(["", "PROG RELY\n", "PROG RELY\nFUNC g '=", "PROG TEMPLATE\nLET#a "]))
def test_any_text_gives_a_plan_or_a_diagnostic(text, start):
    assert survives(start + text)


def test_any_damaged_deck_gives_a_plan_or_a_diagnostic():
    for seed in range(500):
        assert survives(mutated_deck(Random(seed))), seed


def _combined(parts):
    operators = st.sampled_from(["+", "-", "*", "/", "<", ">=", "==", "<>", "&", "|", ""])
    unary = st.sampled_from(["SQR", "ABS", "EXP", "LOG", "LGT", "SIN", "COS", "TAN", "ASIN", "ACOS", "ATN", "ARC", "SINH", "TANH", "DIV", "MOD", "-"])
    binary = st.sampled_from(["MIN", "MAX", "ATN", "DIV", "MOD"])
    return st.one_of(
        st.builds("({}){}({})".format, parts, operators, parts),
        st.builds("({})**{}".format, parts, st.sampled_from(["2", "3", "-1", "0.5", "0", "#y"])),
        st.builds("{}({})".format, unary, parts),
        st.builds("{}({},{})".format, binary, parts, parts),
        st.builds("IIF({},{},{})".format, parts, parts, parts),
        st.builds("#f({})".format, parts),
    )


EXPRESSIONS = st.recursive(st.sampled_from(["#x", "#y", "#k", "0", "1", "2.5"]), _combined, max_leaves=8)
POINTS = [(0.0, 1.0), (0.37, -2.0), (-1.0, 0.5), (41.0, 3.0)]


@SEEDED
@given(EXPRESSIONS)
def test_scalar_and_vectorised_evaluation_agree(expression):
    before = "LET#k -0.75\nLET#f '=FUN(t,#t*#t-#k)'\n"
    scalars = []
    for x, y in POINTS:
        number = read(f"{before}STO#g {expression}", stored={"x": x, "y": y}).interpreter.number("g")
        scalars.append(math.nan if number is None else number)
    formula = read(f"{before}FUNC '={expression}'").records[0].formula("EXPR")
    if "#x" not in expression and "#y" not in expression and math.isnan(scalars[0]):
        return
    vector = formula.compile({"X": 0, "Y": 1}).function(np.array(POINTS))
    np.testing.assert_allclose(np.where(np.isfinite(vector), vector, np.nan), scalars, rtol=1e-9, atol=1e-12)
