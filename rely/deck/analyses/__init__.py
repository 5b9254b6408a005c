"""One module for each analysis record, imported when a deck uses it.

Each has `run(run: Run) -> Iterable[Analysis]`. It may have `check(step: Step, context: Context) -> None`,
which raises InputError for what is wrong before any model is evaluated.
"""
