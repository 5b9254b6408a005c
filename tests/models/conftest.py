import pytest

from tests.models.solvers import SOLVER


@pytest.fixture
def solver(tmp_path):
    """Writes the toy solver and its template. `extra` is Python that runs before it answers."""

    def write(extra="", digits=17):
        log = tmp_path / "calls.log"
        (tmp_path / "solver.py").write_text(SOLVER.format(log=str(log), extra=extra, digits=digits))
        (tmp_path / "in.txt").write_text("{{r}} {{s}}\n")

    write()
    return write


@pytest.fixture
def calls(tmp_path):
    """The inputs of each start of the toy solver so far."""
    log = tmp_path / "calls.log"
    return lambda: log.read_text().splitlines() if log.exists() else []
