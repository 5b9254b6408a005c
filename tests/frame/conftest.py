import pytest

from tests.frame.projects import Solved, deck, failure_of


@pytest.fixture
def solve(tmp_path):
    return lambda *parts, **more: Solved(tmp_path, deck(*parts, **more))


@pytest.fixture
def refuse(tmp_path):
    """The first error of a project that must fail."""

    def first_error(*parts, **more):
        failure = failure_of(tmp_path, deck(*parts, **more))
        return next(diagnostic for diagnostic in failure.diagnostics if diagnostic.severity == "error")

    return first_error
