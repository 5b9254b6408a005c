import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from rely.diagnostics import InputError
from tests.cadinp.reading import clean, formula, marked, read, refusal, value, vectorised

MEANINGS = {
    **{"1+2*3": 7, "7-2-1": 4, "8/2/2": 2, "2**3": 8, "2^-1": 0.5, "-2**2": -4, "(-2)**2": 4, "2*-3": -6},
    **{"2(1+3)": 8, "(1+1)(2+1)": 6, "2COS60": 1, "SIN30+3COS60": 2, "2#PI": math.tau},
    **{"1<2": 1, "2<=1": 0, "2==2": 1, "2<>2": 0, "1!=2": 1, "1+1>=2": 1, "1&2": 0, "1|2": 3, "3.9&6.2": 2},
    **{"100+354MOD32": 102, "7DIV2": 3, "DIV(7,2)": 3, "DIV(-7/2)": -3, "MOD(-7,2)": -1, "MOD(2.25)": 0.25},
    **{"SQR(16)": 4, "LOG(EXP(2))": 2, "LGT(1000)": 3, "ABS(-2)": 2, "MIN(3,1,2)": 1, "MAX(3,1,7)": 7},
    **{"TAN(45)": 1, "ASIN(.5)": 30, "ACOS(.5)": 60, "ATN(1)": 45, "ATN(1,-1)": 135, "ARC(180)": math.pi},
    **{"COS(RAD,#PI)": -1, "SIN(GON,100)": 1, "ATN(RAD,1)": math.pi / 4, "SIN(0.5[rad])": math.sin(0.5)},
    **{"IIF(-1,2,3)": 2, "IIF(0,2,3)": 3, "IIF(1,2,1/0)": 2},
    **{"SQRT(9)": 3, "ATAN(1)": 45, "LN(EXP(1))": 1, "LOG10(100)": 2, "TANH(1)": math.tanh(1)},
    **{"SINH(1)": math.sinh(1), "COSH(1)": math.cosh(1), "ASINH(1)": math.asinh(1), "2−1": 1},
}


@pytest.mark.parametrize(("expression", "expected"), MEANINGS.items())
def test_operators_and_functions_mean_the_same_in_a_value_and_in_a_formula(expression, expected):
    assert value(expression) == pytest.approx(expected)
    assert vectorised(f"#x * ({expression})", x=[2]) == pytest.approx([2 * expected])


TABLE = "LET#xs 0,2,4\nLET#ys 0,4,16\n"


@pytest.mark.parametrize(
    ("before", "call", "expected"),
    [
        ("LET#0 RAD", "COS({})", math.cos(1)),
        ("LET#f '=FUN(t,#t*#t+#k)'\nLET#k 2\nLET#t 7", "#f({})+#t", 10),
        ("LET#f '=FUN(t,2*#g(#t))'\nLET#g '=FUN(t,#t+2)'", "#f({})", 6),
        ("LET#a 2,6,8", "#a({}/4)", 3),
        (f"{TABLE}LET#c 'TAB(xs,ys)'", "#c({})", 2),
        (f"{TABLE}LET#d -,4,-\nLET#c 'TAB(xs,ys,d)'", "#c({})+#c(3)", 1 + 9),
        ("LET#xs 0,2\nLET#ys 0,8\nLET#d 0,12\nLET#c 'TAB(xs,ys,d)'", "#c({})", 1),
        ("LET#5 7,8\nLET#1 6", "{}*##1", 8),
    ],
)
def test_definitions_work_on_numbers_and_on_random_variables(before, call, expected):
    assert value(call.format(1), before) == pytest.approx(expected)
    assert vectorised(call.format("#x"), before, x=[1]) == pytest.approx([expected])


def test_a_function_may_call_itself():
    assert value("#sum(300)", "LET#sum '=FUN(n,IIF(#n>0,#n+#sum(#n-1),0))'") == 300 * 301 / 2


def test_random_numbers_lie_between_0_and_1_and_repeat_after_a_reseed():
    first, second, again = clean("STO#r RANDOM(0),RANDOM(1),RANDOM(0)").interpreter.numbers("r")
    assert 0 < first == again < 1
    assert 0 < second < 1
    assert second != first


def test_a_formula_keeps_the_values_and_the_angle_mode_of_its_record():
    reading = clean("LET#k 2,3\nFUNC '=#k(1)*SIN(#x)'\nLET#k(1) 5\nLET#0 RAD")
    assert reading.records[0].formula("EXPR").compile({"X": 0}).function(np.array([[30.0]])) == pytest.approx(
        1.5
    )


def test_a_formula_may_be_kept_in_a_variable():
    reading = clean("LET#e '=2*#x'\nFUNC #e")
    assert reading.records[0].formula("EXPR").compile({"X": 0}).function(np.array([[4.0]])) == 8


def test_an_array_of_inputs_takes_whole_fractional_and_random_indices():
    compiled = formula("#e(2) + #e(0.5) + #e(#i)").compile({"I": 0, "E": slice(1, 4), "UNUSED": 4})
    assert compiled.function(np.array([[1.5, 10, 20, 40, 0]])) == [40 + 15 + 30]
    assert compiled.inputs == {"I", "E"}


@pytest.mark.parametrize(
    ("expression", "code"),
    [("#e", "bad-index"), ("#e(3)", "bad-index"), ("#x(1+#x)", "bad-index"), ("#y", "undefined-variable")],
)
def test_a_formula_with_a_wrong_name_or_index_is_refused(expression, code):
    with pytest.raises(InputError) as failure:
        formula(expression).compile({"X": 0, "E": slice(1, 4)})
    assert (failure.value.diagnostics[0].code, marked(failure.value.diagnostics[0])) == (code, expression[:2])


@pytest.mark.parametrize(
    "outer", ["MIN(1,{})", "MAX({},1)", "{}>0", "{}<>0", "IIF({},1,2)", "{}**0", "1**{}", "{}&1", "0*{}"]
)
def test_an_undefined_value_never_turns_into_a_number(outer):
    result = vectorised(outer.format("SQR(#x)"), x=[-1, 4])
    assert np.isnan(result).tolist() == [True, False]
    assert refusal(f"LET#a {outer.format('SQR(-1)')}").code == "bad-number"


def test_a_constant_part_without_a_value_is_an_error_before_any_analysis():
    with pytest.raises(InputError, match="constant part"):
        formula("#x - 1/#k", "LET#k 0").compile({"X": 0})


def test_a_formula_can_be_built_as_text_in_a_loop():
    reading = clean("LET#s '=10'\nLOOP#i 2\nLET#s '#s-\\#x#i'\nENDLOOP\nFUNC #s")
    assert (
        reading.records[0].formula("EXPR").compile({"X0": 0, "X1": 1}).function(np.array([[1.0, 2.0]])) == 7
    )


def test_a_table_has_no_value_outside_its_range():
    before = f"{TABLE}LET#c 'TAB(xs,ys)'"
    assert np.isnan(vectorised("#c(#x)", before, x=[-0.1, 4, 4.1])).tolist() == [True, False, True]
    assert refusal(f"{before}\nLET#y #c(5)").code == "bad-index"


def test_a_repeated_subexpression_is_computed_once():
    assert formula("EXP(#x*#y) + 1/EXP(#y*#x)").compile({"X": 0, "Y": 1}).identity.count("EXP") == 1


def test_the_identity_follows_the_computation_and_not_its_spelling():
    def identity(expression, before=""):
        return formula(expression, before).compile({"X": 0}).identity

    assert identity("#x - #k", "LET#k 2") == identity("(#X)-2.0") != identity("#x - #k", "LET#k 3")


def test_a_compiled_formula_serves_threads_and_other_processes():
    compiled = pickle.loads(pickle.dumps(formula("(#x+1)*(#x>0)-SQR(ABS(#x))").compile({"X": 0})))
    batches = [np.random.default_rng(n).normal(size=(n, 1)) for n in (0, 1, 70_000, 5, 40_000) * 3]
    with ThreadPoolExecutor(4) as pool:
        for x, result in zip(batches, pool.map(compiled.function, batches), strict=True):
            np.testing.assert_allclose(result, ((x + 1) * (x > 0) - np.sqrt(abs(x)))[:, 0])


def test_the_structure_of_a_system_can_be_taken_apart():
    kind, (first, second) = formula("(MIN( #g1, MAX(#g2, 2*MIN(#g3,1)) ))").extremes()
    assert (kind, first.variable, first.extremes()) == ("MIN", "G1", None)
    assert [part.text for part in second.extremes()[1]] == ["#g2", "2*MIN(#g3,1)"]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("REC SIN(#PI/2)", "angle-mode"),
        ("LET#w 2*#PI\nFUNC '=COS(#w*#t + 1)'", "angle-mode"),
        ("LET#f '=FUN(t,SIN(#PI*#t))'", "angle-mode"),
        ("REC 2**3**2", "ambiguous-expression"),
        ("REC 8/2(2)", "ambiguous-expression"),
        ("REC 1<2<3", "ambiguous-expression"),
        ("REC 1<2&2<3", "ambiguous-expression"),
        ("FUNC '=#r #s'", "ambiguous-expression"),
        ("LET#a 1,5\nREC #a", "decimal-comma"),
        ("LET#a 1,5\nFUNC '=#a*#x'", "decimal-comma"),
        ("LET#r 1\nLET#g #r -#r\nREC #g", "blank-in-expression"),
        ("LET#r 1\nSTO#g #r - #r", "blank-in-expression"),
        ("STO#a 1,5\nEND\nPROG DEMO\nREC #a", "decimal-comma"),
    ],
)
def test_a_doubtful_expression_gets_a_warning(text, code):
    assert [(d.severity, d.code) for d in read(f"PROG DEMO\n{text}").diagnostics] == [("warning", code)]


@pytest.mark.parametrize(
    "text",
    ["REC SIN(0.5*180/#PI)", "REC SIN(RAD,#PI)", "LET#0 RAD\nREC SIN(#PI)", "LET#a 1,5\nREC #a(0) #a(1)"],
)
def test_a_sound_expression_gets_none(text):
    assert read(text).codes == []


@pytest.mark.parametrize(
    ("text", "code", "hint"),
    [
        ("LET#span 1\nREC #spam", "undefined-variable", "#SPAN"),
        ("LET#span 1\nREC 2*span", "not-a-number", "#SPAN"),
        ("LET#span 1\nIF span==1\nENDIF", "not-a-number", "#SPAN"),
        ("REC SQUR(2)", "unknown-function", "SQR"),
        ("REC SQR(1,5)", "syntax", "1.5"),
        ("FUNC '=1,5*#x'", "decimal-comma", "1.5"),
        ("FUNC '=(1+#x'", "syntax", ")"),
        ("FUNC '=#x²'", "syntax", "**2"),
        ("FUNC '=1 000*#x'", "syntax", "operator"),
        ("FUNC '#r-#s'", "missing-equals", "'=#r-#s'"),
        ("FUNC =#r-#s", "missing-equals", "'=...'"),
        ("FUNC '=#größe'", "syntax", "A to Z"),
        ("FUNC '=#x+RANDOM(1)'", "not-constant", "LET"),
        ("LET#f '=FUN(t)'", "syntax", "FUN(x"),
        ("LET#t 'abc'\nREC #t", "not-a-number", "VAL"),
        ("LET#a 2\nREC #a(1+2)", "bad-index", "#A*("),
    ],
)
def test_a_faulty_expression_gets_an_error_with_a_hint(text, code, hint):
    assert (refusal(text).code, hint in refusal(text).hint) == (code, True)
