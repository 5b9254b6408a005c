"""Reads the VAR records of TYPE GMIX that share a data file."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from rely.cadinp.record import Record
from rely.deck.idle_items import note_idle
from rely.deck.inputs.data import Column, read_column
from rely.deck.inputs.dependence import listed
from rely.deck.inputs.fits import LINKS, PARAMETERS
from rely.deck.inputs.parts import Part
from rely.deck.inputs.summaries import DENSITY_POINTS, curve
from rely.deck.inputs.variables import refuse_items
from rely.deck.options import Context
from rely.probability.mixture import GaussianMixture
from rely.probability.mixture_fit import MixtureFit, fit_mixtures, least_rows
from rely.probability.variable import ModelError
from rely.results import Table, VariableSummary

MOST_VARIABLES = 50


def read_mixture(records: Sequence[Record], context: Context) -> Part:
    for record in records:
        refused = (*PARAMETERS, *LINKS, "TID", "COV", "XMIN", "XMAX", "UMIN", "UMAX")
        refuse_items(record, refused, "with TYPE GMIX")
        note_idle(record, {"PTYP": "with TYPE GMIX"}, context)
    if len(records) > MOST_VARIABLES:
        message = f"a mixture takes at most {MOST_VARIABLES} variables"
        raise records[MOST_VARIABLES].error(None, "too-many-variables", message, "RFLD takes many columns")
    names, columns = [r.text("NAME") for r in records], [read_column(r, context) for r in records]
    rows = len(columns[0].values)
    for record, column in zip(records, columns, strict=True):
        if len(column.values) != rows:
            message = f"{column.source} has {len(column.values)} values, but {columns[0].source} has {rows}"
            raise record.error("COL", "bad-data", message, "a mixture needs all its variables in every row")
    asking = _asking_for_components(records)
    components = asking.integer("NCMP") if asking else None
    if rows < (least := least_rows(len(names)) * (components or 1)):
        message = f"this mixture needs at least {least} rows of data, and there are {rows}"
        raise (asking or records[0]).error("NCMP" if asking else "DATA", "too-few-data", message)
    try:
        fits = fit_mixtures(names, np.column_stack([column.values for column in columns]), components)
    except ModelError as fault:
        message = f"no mixture can be fitted to {listed(names)}: {fault}"
        raise (asking or records[0]).error("DATA", "cannot-fit", message) from None
    best = min(fits, key=lambda fit: fit.bic)
    return Part(
        best.mixture,
        list(_tables(best.mixture, fits, rows)),
        summaries=[_summary(best, i, records[i], column) for i, column in enumerate(columns)],
        observed={name: column.span for name, column in zip(names, columns, strict=True)},
    )


def _asking_for_components(records: Sequence[Record]) -> Record | None:
    asking = [record for record in records if "NCMP" in record]
    for record in asking[1:]:
        if record.integer("NCMP") != asking[0].integer("NCMP"):
            message = f"{asking[0].text('NAME')}, of the same mixture, has NCMP {asking[0].integer('NCMP')}"
            raise record.error("NCMP", "conflicting-items", message, "give NCMP once")
    return asking[0] if asking else None


def _summary(fit: MixtureFit, index: int, record: Record, column: Column) -> VariableSummary:
    mixture = fit.mixture
    mean, std = float(mixture.means()[index]), float(mixture.stds()[index])
    centres, stds = mixture.centres[:, index], np.sqrt(mixture.covariances[:, index, index])
    x = np.linspace((centres - 3.5 * stds).min(), (centres + 3.5 * stds).max(), 2 * DENSITY_POINTS)
    details = {
        "characteristic": record.number("CHAV") if "CHAV" in record else mean,
        "density": curve(x, mixture.marginal_pdf(index, x)),
        "data": {"source": column.source, "count": len(column.values)},
        "mixture": {
            "variables": list(mixture.names),
            "weights": mixture.weights.tolist(),
            "means": centres.tolist(),
            "covariances": mixture.covariances[:, index].tolist(),
            "log_likelihood": fit.log_likelihood,
            "bic": fit.bic,
        },
    }
    text = record.text("TXT") if "TXT" in record else ""
    parameters = {"components": len(mixture.weights)}
    return VariableSummary(mixture.names[index], "Gaussian mixture", mean, std, parameters, text, details)


def _tables(mixture: GaussianMixture, fits: Sequence[MixtureFit], rows: int) -> Iterator[Table]:
    names = listed(mixture.names)
    yield Table(
        f"Fit of the mixture of {names} to {rows} rows",
        ("Components", "Log-likelihood", "BIC", ""),
        tuple(
            (
                len(fit.mixture.weights),
                fit.log_likelihood,
                fit.bic,
                "chosen" if fit.mixture is mixture else "",
            )
            for fit in fits
        ),
    )
    stds = np.sqrt(np.diagonal(mixture.covariances, axis1=1, axis2=2))
    yield Table(
        f"Components of the mixture of {names}",
        ("Component", "Weight", "Variable", "Mean", "Std. dev."),
        tuple(
            (k + 1, weight, name, float(mixture.centres[k, i]), float(stds[k, i]))
            for k, weight in enumerate(mixture.weights.tolist())
            for i, name in enumerate(mixture.names)
        ),
        detail=len(mixture.names) > 4,
    )
    if len(mixture.names) > 1:
        overall = mixture.covariance() / np.outer(mixture.stds(), mixture.stds())
        within = mixture.covariances / (stds[:, :, np.newaxis] * stds[:, np.newaxis])
        yield Table(
            f"Correlations in the mixture of {names}",
            ("Variable", "Variable", "Overall", *(f"Component {k + 1}" for k in range(len(stds)))),
            tuple(
                (mixture.names[i], mixture.names[j], float(overall[i, j]), *within[:, i, j].tolist())
                for i, j in combinations(range(len(mixture.names)), 2)
            ),
            detail=len(mixture.names) > 4,
        )
