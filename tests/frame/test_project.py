"""A project as PROJ uses it: parsed once, run often, its results read with @KEY."""

import pickle

import pytest

from rely.diagnostics import Findings, InputError
from rely.frame import SampleError, load_project
from rely.workspace import Workspace
from tests.benchmarks.frame import girder_seconds
from tests.frame.projects import CANTILEVER, IY, SECTION, SIMPLE, E, deck, load
from tests.support import EXAMPLES

RANDOM = deck(
    "SYST FRAM\nNODE 1 0 FIX F\nNODE 2 #span\nBEAM 1 1 2",
    "NODE 2 PG #force",
    aqua=f"NORM DIN 1045-1\nMATE 1 E #young\nSVAL 1 A 0.01 IY {IY}",
    template="@KEY N_DISP 1\nSTO#tip @(2,UY)",
)
NAMES = ("SPAN", "FORCE", "YOUNG")


def check_tip(project, span, force, young):
    stored = project.run({"SPAN": span, "FORCE": force, "YOUNG": young})
    assert stored == {"TIP": pytest.approx(force * span**3 / (3e3 * young * IY), rel=1e-12)}


def test_no_run_inherits_a_value_from_the_one_before(tmp_path):
    project = load(tmp_path, RANDOM, NAMES)
    for values in [(6, 1, 2e5), (6, 2, 2e5), (6, 2, 1e5), (5, 2, 1e5), (5, 2, 1e5), (6, 1, 2e5)]:
        check_tip(project, *values)


def test_a_value_passed_on_by_sto_is_followed(tmp_path):
    project = load(tmp_path, "PROG TEMPLATE\nSTO#span 2*#half\nEND\n" + RANDOM)
    first, second = (project.run({"HALF": half, "FORCE": 1, "YOUNG": 2e5})["TIP"] for half in (1, 2))
    assert second == pytest.approx(8 * first)


@pytest.mark.parametrize("bad", [(6, 1, -5), (0, 1, 2e5), (6, 1, 1e-320), (1e200, 1, 2e5)])
def test_a_bad_sample_fails_alone(tmp_path, bad):
    project = load(tmp_path, RANDOM, NAMES)
    check_tip(project, 6, 1, 2e5)
    for _ in range(2):
        with pytest.raises(SampleError):
            project.run(dict(zip(NAMES, bad, strict=True)))
    check_tip(project, 6, 1, 2e5)


def test_a_project_is_pickled_without_its_files(tmp_path):
    project = load(tmp_path, RANDOM, NAMES)
    check_tip(project, 6, 1, 2e5)
    (tmp_path / "model.dat").unlink()
    check_tip(pickle.loads(pickle.dumps(project)), 5, 2, 1e5)


def test_a_project_tells_its_files_and_names(tmp_path):
    (tmp_path / "part.inc").write_text(RANDOM)
    project = load(tmp_path, "#INCLUDE part.inc\n", (*NAMES, "SNOW"))
    assert [path.name for path in project.files] == ["model.dat", "part.inc"]
    assert (project.stored, project.unused_inputs) == ({"TIP"}, {"SNOW"})


def test_overwriting_a_random_variable_gets_a_warning(tmp_path):
    (path := tmp_path / "model.dat").write_text("PROG TEMPLATE\nSTO#span 6\nEND\n" + RANDOM)
    load_project(path, Workspace(tmp_path), findings := Findings(), NAMES, {})
    assert [diagnostic.code for diagnostic in findings] == ["input-overwritten"]


def test_a_missing_record_is_named_before_any_run(tmp_path):
    with pytest.raises(InputError, match="QUAD"):
        load(tmp_path, deck(SIMPLE + "\nQUAD 1 1 2 3 4"))


def test_a_field_arrives_as_an_array(tmp_path):
    project = load(
        tmp_path, deck(CANTILEVER, "BEAM 1 PA #q(0) PE #q(1)", template="@KEY N_DISPC 1\nSTO#r @PY")
    )
    assert [project.run({"Q": q})["R"] for q in ([1.0, 3.0], [1.0, 5.0])] == pytest.approx([12, 18])


def test_maxima_are_magnitudes(solve):
    template = "@KEY N_DISPC 1\nSTO#u @UY\n@KEY BEAM_FOC 1\nSTO#m @MY\n@KEY N_DISP 1\nSTO#r @(0,MZ)"
    solved = solve(CANTILEVER, "NODE 2 PG -1", template=template)
    assert solved.stored == pytest.approx({"U": 72 / (E * IY), "M": 6, "R": 6})
    assert solved.codes == []


def test_the_maxima_of_trusses_and_springs(solve):
    mesh = "SYST FRAM\nNODE 1 0 FIX PY\n2 6 FIX PY\nTRUS 1 1 2\nSPRI 1 1 DX 1 CP 100"
    template = "@KEY TRUS_RE0 1\nSTO#n @N\n@KEY SPRI_RE0 1\nSTO#v @V"
    assert solve(mesh, "NODE 2 PXX -5", template=template).stored == pytest.approx({"N": 5, "V": 0.05})


def test_a_maximum_between_the_stations_gets_a_warning(solve):
    coarse = SIMPLE.replace("DIV 6", "DIV 3")
    assert solve(coarse, template="@KEY BEAM_FOC 1\nSTO#m @MY").codes == ["missed-maximum"]
    assert solve(coarse, template="@KEY BEAM_FOC 1\nSTO#v @VZ").codes == []


def test_a_loop_sums_the_reactions(solve):
    loop = "LET#CDB_IER 0\nLET#sum 0\n@KEY N_DISP 1\nLOOP\n{}\nENDLOOP #CDB_IER<2\nSTO#sum"
    body = "LET#nr @NR\nLET#p @PY\nIF (#CDB_IER<2)&(#nr>0)\nLET#sum #sum+#p\nENDIF"
    solved = solve(template=loop.format(body))
    assert (solved.stored["SUM"], solved.codes) == (pytest.approx(-60), [])
    assert solve(template=loop.format("LET#sum #sum+@PY")).codes == ["maxima-read"]


def test_results_may_load_a_later_case(solve):
    again = "LC 1\nEND\nPROG SOFILOAD\n@KEY N_DISP 1\nLC 2\nNODE 2 PXX @(1,PY)\nEND\nPROG ASE\nLC 2"
    assert solve(ase=again).node(1, case=2)["PX"] == pytest.approx(30)


def test_coordinates_and_lists_of_numbers(solve):
    template = "@KEY NODE 0\nSTO#x @(2,XYZ)\nLET#cases KWL(LC_CTRL)\nSTO#last #cases(1)"
    stored = solve(loads="NODE 2 PG 1\nLC 7\nNODE 2 PG 1", template=template).stored
    assert stored == {"X": 6, "LAST": 7}


def test_a_project_runs_alone(rely, tmp_path):
    outcome = rely(EXAMPLES / "frames" / "portal.dat", "--out", tmp_path)
    assert outcome.status == 0
    assert "Thrust under snow:  18.00 kN" in outcome.stdout


def test_a_mechanism_run_alone_is_an_error_with_its_place(rely, tmp_path):
    (path := tmp_path / "model.dat").write_text(deck(SIMPLE.replace("PP", "PY"), aqua=SECTION))
    outcome = rely(path)
    assert outcome.status != 0
    assert "node 1 can move freely along X" in outcome.stderr


def test_the_manuals_deck_runs_unchanged(run, manual_decks):
    form, lines = run(manual_decks / "strurel_beam_FEM.dat").analyses
    assert form["beta"] == pytest.approx(2.69330, abs=1e-5)
    assert lines["pf"] == pytest.approx(3.349e-3, rel=0.03)


@pytest.mark.parametrize("span", ["20", "#span"])
def test_the_benchmark_runs(tmp_path, span):
    """It checks each of its results against the closed form."""
    assert girder_seconds(tmp_path, 20, span, budget=0) >= 0


@pytest.mark.parametrize("analysis", ["", "PROG RELY\nVAR r NORM P1 90 P2 9\nFUNC g '=#r-#m'\nFORM\nEND\n"])
def test_a_warning_of_a_result_reaches_the_user(rely, tmp_path, analysis):
    text = deck(SIMPLE.replace("DIV 6", "DIV 3"), template="@KEY BEAM_FOC 1\nSTO#m @MY")
    (path := tmp_path / "model.dat").write_text(text + analysis)
    assert "between them it reaches 45" in rely(path).stderr
