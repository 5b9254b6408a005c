import pytest


@pytest.fixture
def fault_of(run, tmp_path):
    """The code of a deck's first error, and the word of the deck at which it points."""

    def first_error(deck):
        outcome = run(deck)
        assert outcome.status == 2
        first = next(message for message in outcome.document["diagnostics"] if message["severity"] == "error")
        lines = (tmp_path / first["file"]).read_text(encoding="utf-8").splitlines()
        return first["code"], lines[first["line"] - 1][first["column"] - 1 :].split()[0]

    return first_error
