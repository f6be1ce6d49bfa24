"""The slopes, the sizes of known breaks and the regressors' coefficients, in the units of the series."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from bayes_ur.core.arrays import Floats
from bayes_ur.core.errors import InputError
from bayes_ur.core.regression import complete_rows
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.fits.profile import Profile
from bayes_ur.models.density import band
from bayes_ur.models.draws import Draws
from bayes_ur.models.specification import Specification

Records = Mapping[str, Mapping[str, Any]]

_ENDS = ("estimate", "lower", "upper")


class Term(NamedTuple):
    """A figure to report: a weighted sum of the coefficients of `Terms.matrix`, per period to the given `power`."""

    name: str
    words: str
    weights: Floats
    power: int = 0


def reported_terms(sample: Sample) -> list[Term]:
    """The slopes first. The constant is left out, since near a unit root the data say nothing of it."""
    terms, columns = sample.terms, sample.terms.columns
    unit = {kind: np.eye(len(sample.removed))[own] for kind, own in columns.items()}
    found = list(_slopes(sample, unit)) if terms.degree > 0 else []
    for kind, what, starts, power in (
        ("slope_shift", "change of slope", terms.slope_breaks, 1),
        ("shift", "shift", terms.breaks, 0),
    ):
        names = [f"{what} at {sample.label(start)}" for start in starts]
        found += [Term(name, name, row, power) for name, row in zip(names, unit.get(kind, ()), strict=True)]
    taken = {term.name for term in found}
    for name, row in zip(terms.regressors.names, unit.get("coefficient", ()), strict=True):
        words = f"coefficient of {name}"
        found.append(Term(words if name in taken else name, words, row))
    return found


def _slopes(sample: Sample, unit: Mapping[str, Floats]) -> Iterator[Term]:
    """The slope in each regime, or at both ends where it changes at every date or at unknown ones."""
    terms, first = sample.terms, unit["slope"][0]
    later = first + np.cumsum(unit.get("slope_shift", np.zeros((1, len(first)))), axis=0)
    if terms.degree == 1 and not terms.unknown_breaks:
        until = f" until {sample.label(terms.slope_breaks[0] - 1)}" if terms.slope_breaks else ""
        yield Term("slope", f"slope{until}", first, 1)
        for start, weights in zip(terms.slope_breaks, later, strict=False):
            yield Term(name := f"slope from {sample.label(start)}", name, weights, 1)
        return
    curvature = unit.get("curvature", np.zeros((1, len(first))))[0]
    yield Term("slope", f"slope at {sample.label(0)}", first, 1)
    yield Term("last slope", f"slope at {sample.label(-1)}", later[-1] + 2 * (sample.length - 1) * curvature, 1)
    if terms.degree > 1:
        yield Term("curvature", "coefficient of t²", curvature, 2)


def posterior_terms(sample: Sample, model: Specification, draws: Draws, level: float) -> pd.DataFrame:
    """Each term's posterior median and equal-tailed interval."""
    coefficients = model.dynamics.mean_coefficients(sample, draws)
    values = {term.name: coefficients @ term.weights for term in reported_terms(sample)}
    if "last slope" in values:  # the parts' share of the mean has no further break beyond the sample
        times = sample.length + np.arange(2)
        beyond = np.zeros((draws.count, 2)) + sum(part.mean(draws, times) for part in model.parts)
        values["last slope"] += sample.scale * (beyond[:, 1] - beyond[:, 0])
    return band(values.values(), level, pd.Index(values, name="term"))


def unit_root_terms(sample: Sample, level: float) -> pd.DataFrame:
    """Each term's generalised least-squares estimate and t interval, under the likeliest process with ρ = 1."""
    if sample.terms.unknown_breaks:
        raise InputError("The terms under a unit root need the dates of the breaks. Give them as breaks=[...].")
    terms, rows = reported_terms(sample), complete_rows(sample.values, sample.order)
    columns = np.column_stack([sample.terms.matrix(sample.length)[:, 1:], sample.standardised])
    sizes = np.nanmax(np.abs(columns), axis=0)
    # A unit root removes the constant. The filter runs over the rows that touch no gap.
    white = sum(tap * columns[rows - lag] / sizes for lag, tap in enumerate(np.r_[1, -Profile(sample).ar(1.0)]))
    design, response = np.hsplit(np.asarray(white), [-1])
    inverse, spare = np.linalg.pinv(design, rcond=1e-10), len(rows) - design.shape[1] - sample.order + 1
    spread = np.linalg.norm(response - design @ (inverse @ response)) / np.sqrt(spare)
    found = []
    for term in terms:
        weights = term.weights[1:] / sizes[:-1] * sizes[-1] * sample.scale
        loadings = weights @ inverse
        estimate = term.weights @ sample.removed + loadings @ response[:, 0]
        reach = stdtrit(spare, (1 + level) / 2) * spread * np.linalg.norm(loadings)
        # A shift that falls in a gap leaves no trace in these rows.
        seen = np.allclose(loadings @ design, weights, atol=1e-6 * np.abs(weights).max())
        found.append([estimate, estimate - reach, estimate + reach] if seen else [np.nan] * 3)
    return pd.DataFrame(found, pd.Index([term.name for term in terms], name="term"), _ENDS, dtype=float)


def term_records(sample: Sample, table: pd.DataFrame, at_one: pd.DataFrame | None, level: float) -> Records:
    """The terms as plain data, per period to their `power`. `at_one` has them under a unit root, if that matters."""

    def ends(frame: pd.DataFrame | None, name: str) -> dict[str, Any] | None:
        return None if frame is None or frame.loc[name].isna().any() else frame.loc[name].to_dict()

    return {
        term.name: {"quantity": term.words, **table.loc[term.name], "level": level, "power": term.power}
        | {"unit_root": ends(at_one, term.name)}
        for term in reported_terms(sample)
    }
