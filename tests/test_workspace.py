import pytest

from rely.diagnostics import InputError
from rely.workspace import Workspace


def refusal(action, *arguments):
    with pytest.raises(InputError) as raised:
        action(*arguments, None)
    return raised.value.diagnostics[0].code


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "deck" / "Data").mkdir(parents=True)
    (tmp_path / "deck" / "Data" / "Tests.csv").write_text("1\n")
    return tmp_path / "deck"


def test_backslashes_and_a_wrong_letter_case_find_the_file(folder):
    assert Workspace(folder).input("data\\TESTS.CSV", None).samefile(folder / "Data" / "Tests.csv")


def test_writing_outside_the_folder_and_out_needs_trust(folder, tmp_path):
    assert refusal(Workspace(folder).output, "../x.txt") == "needs-trust"
    assert Workspace(folder, trusted=True).output("../x.txt", None).resolve() == tmp_path / "x.txt"
    assert Workspace(folder, tmp_path / "out").output("../out/x.txt", None).name == "x.txt"


def test_an_input_is_never_overwritten_whichever_is_named_first(folder):
    reader_first, writer_first = Workspace(folder, trusted=True), Workspace(folder, trusted=True)
    reader_first.input("Data/Tests.csv", None)
    writer_first.output("Data/Tests.csv", None)
    assert refusal(reader_first.output, "data/../DATA/tests.csv") == "protected-file"
    assert refusal(writer_first.input, "Data/Tests.csv") == "protected-file"


@pytest.mark.parametrize("name", ["model.CDB", "deck.rdb"])
def test_databases_are_not_written_even_with_trust(folder, name):
    assert refusal(Workspace(folder, trusted=True).output, name) == "protected-file"


def test_a_sandbox_takes_what_is_written_and_gives_it_back(folder, tmp_path):
    workspace = Workspace(folder, sandbox=tmp_path)
    written = workspace.output("samples.txt", None)
    assert written.parent == tmp_path
    assert workspace.readable("samples.txt", None) == written
