import base64
import json
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

from tests.support import EXAMPLES, standard_normals


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data if self.lasttag != "style" else ""

    @property
    def plots(self):
        return [base64.b64decode(a.partition(",")[2]) for a in self.addresses if a.startswith("data:")]


def test_the_page_is_whole_needs_no_network_and_can_be_made_from_the_pti(run, rely, tmp_path):
    assert run(EXAMPLES / "beam.dat", "--html").status == 0
    page = Page(tmp_path / "beam.html")
    assert all(address.startswith(("data:image/svg+xml", "#")) for address in page.addresses)
    for part in (
        *("side by side", "densities", "Direction cosines", "Partial safety", "Sensitivities", "Convergence"),
        *("levels of the subset", "Histogram of g", "failure domain", "Parallel axes", "FUNC sag", "seed 1"),
    ):
        assert part in page.text
    assert rely("report", tmp_path / "beam.PTI", "--out", tmp_path / "again").status == 0
    assert (tmp_path / "again" / "beam.html").read_bytes() == (tmp_path / "beam.html").read_bytes()


def test_failures_and_warnings_stand_before_the_results(run, tmp_path):
    deck = "VAR r UNIF P1 2 P2 3\nVAR s UNIF P1 0 P2 1\nFUNC g '=#r-#s'\nFORM\nMC NSPL 1000"
    outcome = run(deck, "--html")
    opening = Page(tmp_path / "deck.html").text.partition("\nResults\n")[0]
    messages = [d["message"] for a in outcome.analyses for d in a["diagnostics"] if d["severity"] != "note"]
    assert len(messages) >= 2
    assert all(message in opening for message in ["1 of 2 analyses failed", *messages])


def test_the_verdict_names_a_missed_beta_and_quotes_the_bound_that_assumes_least(run, tmp_path):
    run(standard_normals(1, "9+#u1**2") + "MC NSPL 1000\nDS NSPL 20", "--html", "--min-beta", 4)
    opening = Page(tmp_path / "deck.html").text.partition("Error")[0]
    assert "The required β is not shown" in opening
    assert "by Monte Carlo" in opening


def test_deck_text_stays_text(rely, tmp_path):
    title = "<script>alert(1)</script> [red]x[/blue] {{ 7*7 }} \x1b[2J"
    deck = tmp_path / "deck.dat"
    deck.write_text(
        f"PROG RELY\nHEAD {title}\nVAR x NORM P1 0 P2 1 TXT '<img src=http://a.invalid/>'\n"
        "VAR y NORM P1 0 P2 1\nFUNC g '=3-#x-#y'\nFORM\nEND\n"
    )
    outcome = rely(deck, "--html")
    assert "[red]x[/blue]" in outcome.stdout
    page = Page(tmp_path / "deck.html")
    assert "<script>alert(1)</script> [red]x[/blue] {{ 7*7 }}" in page.text
    assert "script" not in page.tags
    assert not any("invalid" in address for address in page.addresses)
    assert "\x1b" not in outcome.stdout + outcome.stderr + page.text + (tmp_path / "deck.RTI").read_text(
        "utf-8"
    )


def test_plot_labels_are_neither_markup_nor_mathematics(run, rely, tmp_path):
    run(standard_normals(2, "3-#u1-#u2") + "FORM")
    results = tmp_path / "deck.PTI"
    results.write_text(results.read_text().replace('"U1"', json.dumps("$\\frac{<b>&\x07$")))
    assert rely("report", results).status == 0
    labels = "".join(
        "".join(ElementTree.fromstring(p).itertext()) for p in Page(tmp_path / "deck.html").plots
    )
    assert "$\\frac{<b>&\ufffd$" in labels


def test_the_size_is_bounded_for_many_variables_and_samples(run, tmp_path):
    total = "+".join(f"#u{i}" for i in range(1, 101))
    assert run(standard_normals(100, f"25-({total})") + "FORM\nMC NSPL 1e5", "--html").status == 0
    assert (tmp_path / "deck.html").stat().st_size < 1e6
    assert "The 15 largest of 100" in Page(tmp_path / "deck.html").text


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (lambda text: text[:200], "not a .PTI file"),
        (lambda text: "[1, 2]", "damaged"),
        (lambda text: text.replace('"format": 1', '"format": 2'), "a newer rely"),
        (lambda text: re.sub(r'"beta": [\d.]+', '"beta": "x"', text), "damaged"),
    ],
)
def test_a_file_that_is_no_pti_gets_a_message(run, rely, tmp_path, change, told):
    run(standard_normals(1, "3-#u1") + "FORM")
    results = tmp_path / "deck.PTI"
    results.write_text(change(results.read_text()))
    outcome = rely("report", results)
    assert (outcome.status, told in outcome.stderr) == (2, True)
    assert not (tmp_path / "deck.html").exists()


def test_a_design_value_is_not_drawn_on_the_density_of_another_design(run, tmp_path):
    design = "DVAR d VAL 4 MIN 1 MAX 20\nVAR r NORM MOME V1 d P2 1\nVAR s NORM MOME P1 5 P2 1\n"
    assert run(design + "FUNC g '=#r-#s'\nRBDO COST '=#d' BETA 3", "--html").status == 0
    page = Page(tmp_path / "deck.html")
    assert "those of the starting design" in page.text
    assert next(plot for plot in page.plots if b"R, normal" in plot).count(b"stroke: #c0392b") == 1


def test_values_near_the_greatest_float_do_not_cost_the_page(run):
    assert run(standard_normals(1, "EXP(400*(2.5-#u1))-1") + "MC NSPL 40000", "--html").status == 0
