import json
from xml.etree import ElementTree

import pytest

DECK = """PROG RELY
VAR r LOGN MOME P1 300 P2 30
VAR s NORM MOME P1 220 P2 20
FUNC g '=#r-#s'
FORM
MC NSPL 20000
SUBS NSPL 1000
END
"""


@pytest.fixture
def deck(rely, tmp_path):
    """A deck with its expectation."""
    path = tmp_path / "bar.dat"
    path.write_text(DECK)
    assert rely("test", "--update", "--seed", 1, tmp_path).status == 0
    return path


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def stored(deck):
    return deck.with_suffix(".expected.json")


def test_an_unchanged_deck_passes_and_leaves_no_files(rely, deck):
    edit(deck, "NSPL 20000", "NSPL 20000 SAVE 'samples.txt'")
    outcome = rely("test", deck.parent)
    assert (outcome.status, outcome.stdout.splitlines()[-1]) == (0, "1 passed")
    assert {path.name for path in deck.parent.iterdir()} == {"bar.dat", "bar.expected.json"}


def test_other_random_numbers_pass(rely, deck):
    assert [rely("test", deck, "--seed", seed).status for seed in range(9, 29)] == [0] * 20


def test_the_order_of_independent_variables_is_free(rely, deck):
    head, first, second, *rest = DECK.splitlines()
    deck.write_text("\n".join([head, second, first, *rest]))
    assert rely("test", deck).status == 0


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("P1 220", "P1 230", "mean of S: old 220, new 230"),
        ("P1 220", "P1 230", "FORM of G, result: old Pf = "),
        ("#r-#s", "#r-1.001*#s", "G at fixed inputs"),
        ("P2 30", "P2 30 CHAV 250", "characteristic of R: old none, new 250"),
        ("s NORM", "s GUMBMAX", "S at a fixed point of u"),
        ("FORM\n", "CORR r s 0.01\nFORM\n", "at a fixed point of u"),
        ("FORM\n", "", "analyses: old (FORM of G, MC of G, SUBS of G), new (MC of G, SUBS of G)"),
    ],
)
def test_a_changed_model_fails_and_shows_old_and_new(rely, deck, old, new, told):
    edit(deck, old, new)
    outcome = rely("test", deck)
    assert outcome.status == 1
    assert told in outcome.stdout


@pytest.mark.parametrize(("number", "factor"), [(0, 1.02), (1, 2.0)])
def test_a_changed_result_fails_though_the_model_is_the_same(rely, deck, number, factor):
    document = json.loads(stored(deck).read_text())
    analysis = document["analyses"][number]
    analysis["pf"] *= factor
    analysis["interval"] = analysis["interval"] and [factor * end for end in analysis["interval"]]
    stored(deck).write_text(json.dumps(document))
    outcome = rely("test", deck)
    assert outcome.status == 1
    assert f"analysis {number + 1}, {analysis['record']} of G, result" in outcome.stdout


def test_moments_and_indices_are_compared(rely, deck):
    edit(deck, "FORM\nMC NSPL 20000\nSUBS NSPL 1000", "MOMS METH MC NSPL 4000\nSOBO NSPL 1024")
    assert rely("test", "--update", deck).status == 0
    assert [rely("test", deck, "--seed", seed).status for seed in range(9, 14)] == [0] * 5
    edit(deck, "#r-#s", "#r-1.5*#s")
    assert all(part in rely("test", deck).stdout for part in ("mean: old", "Sobol' index of R: old"))


def test_update_keeps_the_seed_and_an_edited_tolerance(rely, deck):
    edit(stored(deck), '"standard_errors": 4.5', '"standard_errors": 6')
    before = stored(deck).read_text()
    assert "unchanged" in rely("test", "--update", deck).stdout
    assert stored(deck).read_text() == before
    edit(deck, "P1 220", "P1 230")
    assert "old 220, new 230" in rely("test", "--update", deck).stdout
    document = json.loads(stored(deck).read_text())
    assert (document["seed"], document["tolerance"]["standard_errors"]) == (1, 6)
    assert rely("test", deck).status == 0


@pytest.mark.parametrize(("new", "status"), [("#r-#t", 2), ("1+#r*0", 1)])
def test_update_does_not_store_a_run_that_failed(rely, deck, new, status):
    before = stored(deck).read_text()
    edit(deck, "#r-#s", new)
    assert rely("test", "--update", deck).status == status
    assert stored(deck).read_text() == before


def test_finding_no_deck_is_a_failure(rely, tmp_path):
    (tmp_path / "bar.dat").write_text(DECK)
    outcome = rely("test", tmp_path, "--junit", tmp_path / "report.xml")
    assert (outcome.status, "found no deck" in outcome.stderr) == (1, True)
    assert ElementTree.parse(tmp_path / "report.xml").getroot().get("failures") == "1"
    assert rely("test", tmp_path / "bar.dat").status == 1
    assert rely("test", tmp_path / "absent").status == 2


def test_an_expectation_whose_deck_is_gone_fails(rely, deck):
    deck.unlink()
    assert rely("test", deck.parent).status == 2


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ('"format": 1', '"format": 99', "a newer rely"),
        ('"analyses"', '"other"', "damaged"),
        ('"deterministic": 0.001', '"deterministic": NaN', "damaged"),
        ('"seed": 1,\n "an', '<<<<<<< HEAD\n "an', "bar.expected.json:3:2"),
    ],
)
def test_an_unreadable_expectation_is_reported_and_kept(rely, deck, old, new, told):
    edit(stored(deck), old, new)
    before = stored(deck).read_text()
    for flags in ((), ("--update",)):
        outcome = rely("test", deck, *flags)
        assert (outcome.status, told in outcome.stdout) == (2, True)
    assert stored(deck).read_text() == before


def test_junit_has_a_case_for_each_deck(rely, deck, tmp_path):
    for name, text in {
        "changed": DECK.replace("220", "230"),
        "broken": DECK + "PROG RELY\nF\x1bX <&\n",
    }.items():
        (tmp_path / f"{name}.dat").write_text(text)
        (tmp_path / f"{name}.expected.json").write_text(stored(deck).read_text())
    assert rely("test", tmp_path, "--junit", tmp_path / "ci" / "rely.xml").status == 2
    suite = ElementTree.parse(tmp_path / "ci" / "rely.xml").find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors")] == ["3", "1", "1"]
    assert "old 220, new 230" in suite.find("testcase/failure").text


def test_junit_overwrites_no_deck(rely, deck):
    assert rely("test", "--junit", deck, deck.parent).status == 2
    assert deck.read_text() == DECK


@pytest.mark.parametrize(("least", "status"), [(2.0, 0), (2.5, 1)])
def test_min_beta_fails_a_run_below_it(rely, run, deck, least, status):
    assert rely("test", deck, "--min-beta", least).status == status
    outcome = run(deck, "--min-beta", least)
    assert (outcome.status, "min-beta" in outcome.codes) == (status, bool(status))


@pytest.mark.parametrize(("least", "status"), [(2.0, 0), (3.8, 1)])
def test_min_beta_accepts_a_bound_only_as_far_as_it_goes(run, least, status):
    deck = "VAR x NORM P1 0 P2 1\nFUNC g '=7-#x'\nMC NSPL 1000"
    assert run(deck, "--min-beta", least).status == status


def test_the_sampled_figures_of_a_series_pass_with_other_random_numbers(rely, deck):
    edit(deck, "FORM\nMC NSPL 20000\nSUBS NSPL 1000", "CORR r s 0.5\nMOMS METH PERT QUAN 0.9999")
    assert rely("test", "--update", deck).status == 0
    assert [rely("test", deck, "--seed", seed).status for seed in range(9, 14)] == [0] * 5
