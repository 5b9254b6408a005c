"""Files of points at which the model is to be evaluated: a row for each, a column of x for each variable."""

import re
from pathlib import Path

import numpy as np

from rely.arrays import Matrix
from rely.deck.data_files import DataTable, read_table
from rely.deck.problem import Problem
from rely.diagnostics import InputError, Place, error

_EDGE = 8.3
"""The u that stands for an end of a bounded distribution, where Φ rounds to 1."""


def read_points(path: Path, problem: Problem) -> Matrix:
    """The points in u. One that the variables cannot take is an InputError that names its line."""
    joint, table = problem.joint, read_table(path)
    names = _column_names(table, problem)
    lower, middle, upper = joint.to_x(np.outer([-1.0, 0.0, 1.0], np.ones(joint.dimension)))
    x = np.tile(middle, (len(table.rows), 1))
    x[:, [joint.names.index(name) for name in names]] = table.matrix(len(names))
    with np.errstate(all="ignore"):
        u = np.nan_to_num(joint.to_u(x), nan=0.0, posinf=_EDGE, neginf=-_EDGE)
        wrong = ~np.isclose(joint.to_x(u), x, rtol=1e-9, atol=1e-6 * np.abs(upper - lower))
    if wrong.any():
        row, column = np.argwhere(wrong)[0]
        line, name = table.rows[row], joint.names[column]
        message = f"{name} cannot be {x[row, column]:.10g}: its distribution or its bounds do not reach there"
        if lower[column] == upper[column] and name not in joint.axes:
            message = f"{name} is the constant {middle[column]:.10g}, and cannot be {x[row, column]:.10g}"
        place = Place(str(path), line.line, 1, len(line.text), line.text)
        hint = "the columns are the physical values of " + ", ".join(names[:12]) + ", …" * (len(names) > 12)
        raise InputError(error("impossible-point", message, place, hint))
    return u


def _column_names(table: DataTable, problem: Problem) -> list[str]:
    """As the header says, else in the order of definition. Constants and design variables may be left out."""
    joint = problem.joint
    design = {record.text("NAME") for record in problem.definitions if record.name == "DVAR"}
    variables = [name for name in joint.names if name not in design]
    constants = {record.text("NAME") for record in problem.definitions if "NAME" in record} - set(joint.axes)
    random = [name for name in variables if name not in constants]
    headed = [re.split(r"[\s\[(]", cell.strip().lstrip("#"))[0].upper()[:8] for cell in table.header or ()]
    if len(set(headed)) == len(headed) and set(random) <= set(headed) <= set(joint.names):
        return headed
    names = next(
        (names for names in (variables, random, joint.names) if len(names) == table.width), variables
    )
    for position, (found, expected) in enumerate(zip(headed, names, strict=False), 1):
        if found in names and found != expected and len(headed) == len(names):
            message = f"column {position} is headed {found}, but stands in the place of {expected}"
            place = Place(table.file, table.headings[-1].line)
            hint = "head every column with its variable's name, or keep the order of definition"
            raise InputError(error("bad-data", message, place, hint))
    return list(names)
