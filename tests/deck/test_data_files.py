import pytest

from rely.deck.data_files import read_table
from rely.diagnostics import InputError

VALUES = [[31.5, 1200.0], [-0.25, 7.0], [40.0, 0.03]]


@pytest.fixture
def table(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "data.csv").write_bytes(text.encode(encoding))
        return read_table(tmp_path / "data.csv")

    return read


@pytest.mark.parametrize(
    "text",
    [
        "31.5 1200\n-0.25 7\n40 3e-2",
        "  31.5\t1200\n\n-.25\t7\n40\t3.0D-02\n\n",
        "a,b\r\n31.5,1200\r\n-0.25,7\r\n40,0.03\r\n",
        "31.5, 1200\n-0.25, 7\n40, 0.03\n",
        "31,5;1200\n-0,25;7\n40;0,03\n",
        "31,5 1200\n-0,25 7\n40 0,03\n",
        "31,5\t1200\n\u22120,25\t7\n40\t0,03\n",
        "sep=;\nCube tests 2024;\n;\nfc;E\n[MPa];[GPa]\n31,5;1.200,00\n-0,25;7\n40;0,03\n;\n",
        '"Cube tests, series 3"\n"a","b"\n"31.5","1,200.00"\n-0.25,7\n40,0.03\n',
        '"31,5",1200\n"-0,25",7\n40,"0,03"\n',
        "Tests of May 2024\n# a b\n31.5 1200\n# repeated\n-0.25 7\n40 0.03\n",
        "a;b;\n31.5;1200;\n-0.25;7;\n40;0.03;\n",
    ],
)
def test_a_table_is_read_however_it_was_saved(table, text):
    assert table(text).matrix().tolist() == VALUES
    assert table(text).column(1).tolist() == [row[0] for row in VALUES]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252"])
def test_a_column_is_found_by_its_name_beside_text_and_dates(table, encoding):
    text = "Prüfung 3\nProbe;Datum;Größe [MPa]\nA 1;01.02.2024;31,5\nA 2;02.02.2024;29\nA 3;03.02.2024;\n"
    assert table(text, encoding).column("größe").tolist() == [31.5, 29]
    assert table(text, encoding).header == ("Probe", "Datum", "Größe [MPa]")


def test_a_header_or_the_width_settles_what_a_single_comma_means(table):
    assert table("fc\n31,5\n29,25\n30\n").column(1).tolist() == [31.5, 29.25, 30]
    assert table("a,b\n31,5\n29,25\n").column(1).tolist() == [31, 29]
    assert table("31,5\n29,25\n").matrix(1).tolist() == [[31.5], [29.25]]
    assert table("31,5\n29,25\n").matrix(2).tolist() == [[31, 5], [29, 25]]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("1 2\n3\n5 6\n", 2, "1 values, not 2"),
        ("1\n3 4\n5 6\n", 1, "1 values, not 2"),
        ("a,b\n1.5,2\n3,5,4\n5,6\n", 3, "3 values, not 2"),
        ("a,b\n1,5,2,5\n3,5,4,5\n", 2, "4 values, not 2"),
        ("1.O 2\n3 4\n5 6\n", 1, "'1.O' is not a number"),
        ("a;b\n1;2\n;4\n5;6\n", 3, "column 1 is empty"),
        ("a\n#N/A\n2\n3\n", 2, "'#N/A' is not a number"),
        ("a\nnan\n2\n3\n", 2, "'nan' is not a number"),
        ("1,5;2\n2.5;3\n", 2, "another decimal mark"),
        ("a;b\n1.234;2\n980;3\n", 2, "or as thousands"),
        ("a\tb\n1,234\t2\n980\t3\n", 2, "or as thousands"),
        ("31,5\n29,25\n", 1, "decimal comma, or two numbers"),
        ("no;fc\n1;30\n2;32\nMittelwert;31\n", 4, "summary"),
        ("1e999\n2\n", 1, "not a number"),
    ],
)
def test_a_doubtful_row_is_an_error_that_names_its_line(table, text, line, words):
    with pytest.raises(InputError, match=words) as caught:
        table(text).column(1)
    assert caught.value.diagnostics[0].place.line == line


@pytest.mark.parametrize("text", ["", "a;b\n", "\0\1\2"])
def test_a_file_without_numbers_is_an_error(table, text):
    with pytest.raises(InputError):
        table(text)


def test_a_missing_column_is_an_error_with_a_hint(table):
    with pytest.raises(InputError, match="no column 'strenght'") as caught:
        table("no,strength\n1,2.5\n").column("strenght")
    assert "STRENGTH" in caught.value.diagnostics[0].hint
    with pytest.raises(InputError, match="has 2 columns"):
        table("no,strength\n1,2.5\n").column(3)


@pytest.mark.parametrize(
    "text",
    [
        "Projekt;4711\nJahr;2024\n\nProbe;fc\nP1;30\nP2;31\nP3;32\n",
        "no;fc\nA1;30\n#2;31\n#3;32\n",
        "no;fc;\n1;30;\n2;31;cracked\n3;32;\n",
    ],
)
def test_key_lines_numbered_specimens_and_remarks_leave_a_column_whole(table, text):
    assert table(text).column("fc").tolist() == [30, 31, 32]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("no;fc\n1;30\n2;32\n3;34\n;\n;32\n", "summary"),
        ("no;fc;\n1;30;\n2;32;\n3;34;\n;32;mean\n", "summary"),
        ("no,fc\n1,30.5\n2,32,5 cracked\n3,34\n", "3 values, not 2"),
        ("no;fc\nfirst;30\n\nno;fc\na;31\nb;32\nc;33\n", "not a number"),
    ],
)
def test_no_value_is_silently_added_to_a_column_or_lost(table, text, words):
    with pytest.raises(InputError, match=words):
        table(text).column(2)


@pytest.mark.parametrize("separator", ";,\t")
def test_a_named_last_column_without_values_is_an_error(table, separator):
    with pytest.raises(InputError, match="column 3 is empty"):
        table("x1;x2;x3\n1.5;2;\n3.5;4;\n".replace(";", separator)).matrix()
