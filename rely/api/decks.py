"""Running decks from Python."""

from collections.abc import Mapping
from functools import partial
from numbers import Integral
from os import PathLike
from pathlib import Path

from rely.api.frozen import frozen
from rely.deck.options import Options
from rely.deck.planning.planner import plan_deck
from rely.diagnostics import InputError, error, explain
from rely.results import Results
from rely.runner import Unsaved, run_with_files, run_without_files


def run(
    deck: str | PathLike[str],
    *,
    seed: int | None = None,
    defines: Mapping[str, str | float] | None = None,
    out: str | PathLike[str] | None = None,
    jobs: int | None = None,
    trust: bool = False,
) -> Results:
    """Run the deck in a file. The keywords are the command's options of the same names; `defines` is -D.

    Without `out`, no file is written, not even one that the deck names. An analysis that fails is
    returned with the status "failed"; bad input raises InputError with all its diagnostics.
    """
    if isinstance(deck, str) and "\n" in deck:
        raise bad_argument("run takes the path of a deck; run_text takes its text")
    return frozen(run_deck(Path(deck), None, make_options(seed, jobs, defines, out, trust)))


def run_text(
    text: str,
    *,
    folder: str | PathLike[str] = ".",
    seed: int | None = None,
    defines: Mapping[str, str | float] | None = None,
    out: str | PathLike[str] | None = None,
    jobs: int | None = None,
    trust: bool = False,
) -> Results:
    """As `run`, for the text of a deck that is read as if it were deck.dat in `folder`."""
    if not isinstance(text, str):
        raise bad_argument("run_text takes the text of a deck; run takes its path")
    return frozen(run_deck(Path(folder, "deck.dat"), text, make_options(seed, jobs, defines, out, trust)))


def run_deck(path: Path, text: str | None, options: Options) -> Results:
    runner = run_with_files if options.out else run_without_files
    try:
        return runner(partial(plan_deck, path, text=text), options)
    except (OSError, Unsaved) as failure:
        raise InputError(*explain(failure)) from failure


def make_options(
    seed: int | None,
    jobs: int | None,
    defines: Mapping[str, str | float] | None = None,
    out: str | PathLike[str] | None = None,
    trust: bool = False,
) -> Options:
    if not (seed is None or isinstance(seed, Integral)):
        raise bad_argument(f"seed is a whole number, not {seed!r}")
    if not (jobs is None or (isinstance(jobs, Integral) and 1 <= jobs <= 1024)):
        raise bad_argument(f"jobs is a whole number from 1 to 1024, not {jobs!r}")
    if not (defines is None or isinstance(defines, Mapping)):
        raise bad_argument("defines is a mapping, such as {'span': 20}")
    for name in defines or ():
        if not (isinstance(name, str) and name.isidentifier()):
            raise bad_argument(f"{name!r} is not a name for #DEFINE")
    return Options(
        out=None if out is None else Path(out),
        seed=None if seed is None else int(seed),
        jobs=None if jobs is None else int(jobs),
        defines={name.upper(): str(text) for name, text in (defines or {}).items()},
        trust=trust,
    )


def bad_argument(message: str) -> InputError:
    return InputError(error("bad-argument", message))
