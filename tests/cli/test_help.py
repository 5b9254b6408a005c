import pytest

from rely.deck.records.table import RELY


def test_the_overview_lists_every_record(rely):
    words = rely("help").stdout.split()
    assert all(name in words for name in RELY.records)


@pytest.mark.parametrize("name", RELY.records)
def test_a_record_shows_its_items_in_order_and_marks_extensions(rely, name):
    spec, text = RELY.records[name], rely("help", name.lower()).stdout
    shown = [line.split()[0] for line in text.splitlines()[2:] if line[:2] == "  " and line[2] != " "]
    assert shown[-len(spec.items) :] == [item.name for item in spec.items] or not spec.items
    assert "(extension)" in text or not (spec.extension or any(item.extension for item in spec.items))


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("VAR", "PARA"),
        ("steu", "CTRL"),
        ("SREC", "PROG AQUA"),
        ("ase", "LCC"),
        ("loop", "ENDLOOP"),
        ("expr", "SQRT"),
    ],
)
def test_other_topics(rely, word, expected):
    assert expected in rely("help", word).stdout


def test_an_unknown_record_gets_the_nearest(rely):
    outcome = rely("help", "SUBZ")
    assert (outcome.status, "did you mean SUBS?" in outcome.stderr) == (2, True)
