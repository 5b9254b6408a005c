"""Seeded properties; `python -m tests.benchmarks.language` runs the first on many more decks."""

import math
from random import Random

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from rely.cadinp import limits
from rely.cadinp.expressions import parser
from rely.cadinp.expressions.operations import GIVING_ANGLES, OF_ANGLES, PLAIN_FUNCTIONS
from rely.cadinp.source import Line
from rely.cadinp.syntax import Field
from rely.diagnostics import InputError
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
    unary = st.sampled_from([*PLAIN_FUNCTIONS, *OF_ANGLES, *GIVING_ANGLES, "DIV", "MOD", "-"])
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
    try:
        vector = formula.compile({"X": 0, "Y": 1}).function(np.array(POINTS))
    except InputError as failure:
        assert failure.diagnostics[0].code == "bad-number"
        reject()
    np.testing.assert_allclose(np.where(np.isfinite(vector), vector, np.nan), scalars, rtol=1e-9, atol=1e-12)


def test_a_tree_from_another_text_of_the_same_shape_equals_the_parsed_one():
    pieces = ["N", "N.N", ".N", "NeN", "#N", "#aN", "#a_N", "#aN(", "##N", "xN", "COSN", "LOGN(", "MODN"]
    pieces += ["**", "[mN]", *"())+-*,_:"]
    random, compared = Random(1), 0
    for _ in range(4000):
        shape = "".join(random.choices(pieces, k=random.randint(1, 4)))
        for _ in range(2):
            text = "".join(str(random.randint(0, 11)).zfill(2) if c == "N" else c for c in shape)
            field = Field(text, Line("", 1, text), 0)
            try:
                expected = parser._parse_anew(field, text)
            except InputError:
                continue
            compared += 1
            assert parser.NUMBER.fullmatch(text) or repr(parser.parse_list(field)) == repr(expected)
    assert compared > 1000
