"""From the command line to the options of a run."""

from argparse import Namespace
from dataclasses import fields

from rely.deck.options import Options


def options_from(arguments: Namespace) -> Options:
    """Each flag has the name of its option."""
    given = {
        field.name: getattr(arguments, field.name) for field in fields(Options) if field.name in arguments
    }
    given["defines"] = dict(arguments.defines)
    return Options(**given)
