import pytest
from hypothesis import given
from hypothesis import strategies as st

from rely.diagnostics import InputError, Place
from rely.models.outside.files import RunFiles
from rely.models.outside.numbers import read_number, write_number
from rely.models.outside.templates import Template

COLUMNS = {"X1": 0, "X10": 1, "MODULUS1": 2, "E": slice(3, 6)}
VALUES = {"X1": 1.5, "X10": -12345.678, "MODULUS1": 7.0, "E": [1.0, 2.0, 3.0]}


def fill(text, doubts=None):
    return Template(text, COLUMNS, lambda start, end: Place("t")).fill(
        VALUES, [] if doubts is None else doubts
    )


@pytest.mark.parametrize(
    ("text", "filled"),
    [
        ("{{x1}},{{x10}},x1", "1.5,-12345.678,x1"),
        ("{{ X1 }}{{#x1}}", "1.51.5"),
        ("{{x10:10.3E}}|{{x1:10.3E}}", "-1.235E+04| 1.500E+00"),
        ("{{x1:.2f}} {{x10:d}} {{x1:.1D}}", "1.50 -12346 1.5D+00"),
        ("{{E(0)}} {{e(2):.0f}}", "1.0 3"),
        ("{{E(:):.0f}}", "1\n2\n3"),
        ('set a {{1 2} {3 {{x1}}}} {{"{{"}}x1}}', "set a {{1 2} {3 1.5}} {{x1}}"),
        ('{"a":{{{x1}}}}', '{"a":{1.5}}'),
    ],
)
def test_placeholders_are_filled(text, filled):
    assert fill(text) == filled


@pytest.mark.parametrize(
    "text",
    ["{{x2}}", "{{x1}", "{{x1*2}}", "{{2*x1}}", "{{x1:s}}", "{{x1:%5.2f}}", "{{E}}", "{{E(3)}}", "{{x1(1)}}"],
)
def test_a_faulty_placeholder_is_an_error(text):
    with pytest.raises(InputError):
        fill(text)


def test_two_long_names_never_get_one_value():
    with pytest.raises(InputError, match="MODULUS1 and MODULUS10"):
        fill("{{modulus1}} {{modulus10}}")


def test_a_value_that_overflows_its_columns_is_warned_of():
    fill("{{x1:8.3f}}{{x10:8.3f}}", doubts := [])
    assert [(doubt.code, "X10" in doubt.message) for doubt in doubts] == [("field-overflow", True)]


def test_an_unknown_name_is_placed_in_the_template(tmp_path):
    (tmp_path / "t").write_text("*ELASTIC\n 1, {{x11}}\n")
    with pytest.raises(InputError) as caught:
        RunFiles().add("t", tmp_path / "t", None, COLUMNS)
    assert caught.value.diagnostics[0].place[1:4] == (2, 5, 7)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be"])
def test_all_other_bytes_of_a_template_stay(tmp_path, encoding):
    (tmp_path / "t").write_bytes("** Träger\r\n{{x1}}\r\n".encode(encoding))
    files = RunFiles()
    files.add("in", tmp_path / "t", None, COLUMNS)
    files.write(tmp_path, VALUES)
    assert (tmp_path / "in").read_bytes() == "** Träger\r\n1.5\r\n".encode(encoding)


@given(st.floats(-1e308, 1e308, allow_subnormal=False))
def test_the_default_format_fits_20_characters_and_loses_little(value):
    text = write_number(value)
    assert len(text) <= 20
    assert "." in text
    assert read_number(text) == pytest.approx(value, rel=5e-13, abs=0)
    assert float(text) == value or len(text) == 20


def test_the_default_format_keeps_all_the_digits_it_can():
    assert write_number(1.2345678901234567e-05) == "1.234567890123457e-5"
