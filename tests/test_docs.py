"""The decks, the code and the links in the README and the manual."""

import re
import shutil

import pytest

from tests.reference import PAGE, reference_text
from tests.support import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "manual").glob("*.md"))]


def blocks(language):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.MULTILINE | re.DOTALL)
    return [
        pytest.param(text, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, text in enumerate(pattern.findall(page.read_text(encoding="utf-8")), 1)
    ]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("deck", blocks("cadinp"))
def test_a_deck_of_the_docs_runs_among_the_examples(run, tmp_path, deck):
    if "ccx" in deck and not shutil.which("ccx"):
        pytest.skip("CalculiX (ccx) is not installed")
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    outcome = run(deck, "--trust")
    assert outcome.status == 0, outcome.stderr


@pytest.mark.parametrize("code", blocks("python"))
def test_python_of_the_docs_runs_and_its_assertions_hold(tmp_path, monkeypatch, code):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    exec(code, {})  # noqa: S102


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    text = re.sub(r"```.*?```|`.*?`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_reference_is_current():
    assert PAGE.read_text(encoding="utf-8") == reference_text(), "run python -m tests.reference"


def test_the_readme_shows_the_example_as_it_is():
    assert (EXAMPLES / "beam.dat").read_text(encoding="utf-8") in PAGES[0].read_text(encoding="utf-8")
