"""What the draws say of single observations: errors, weights, likelihoods, and values still to come."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import stats

from bayes_ur.core.arrays import Floats
from bayes_ur.core.sample import Sample
from bayes_ur.core.whitening import prediction_filters, whiten
from bayes_ur.models.fast.layout import regression_rows
from bayes_ur.models.posterior.parameters import Parameters

_BLOCK = 2_000_000  # draws times observations at a time, which bounds the memory


def modelled_rows(sample: Sample, parameters: Parameters) -> np.ndarray:
    """The observations that the model gives an error to."""
    return regression_rows(sample) if parameters.pacf is None else np.arange(sample.n)


def standardised_errors(sample: Sample, parameters: Parameters) -> Floats:
    """The error of each modelled observation over σ, with a row for each draw."""
    y, terms = sample.standardised, parameters.terms @ sample.terms.matrix(sample.n).T
    if parameters.pacf is None:
        rows = regression_rows(sample)
        errors = y[rows] - terms[:, rows] - parameters.ar @ y[rows - np.arange(1, sample.order + 1)[:, None]]
    else:
        pairs = zip(parameters.pacf, y - terms, strict=True)
        errors = np.concatenate([whiten(*prediction_filters(1 + pacf, 1 - pacf), u[None]) for pacf, u in pairs])
    return errors / parameters.sigma[:, None]


def weights(sample: Sample, parameters: Parameters) -> Floats:
    """The posterior mean of each observation's precision, where the Student-t is a scale mixture of normals."""
    total = sum(
        ((1 + 1 / part.nu[:, None]) / (1 + standardised_errors(sample, part) ** 2 / part.nu[:, None])).sum(axis=0)
        for part in _blocks(parameters, sample.n)
    )
    return np.asarray(total) / len(parameters.ar)


def predicted_rows(sample: Sample, parameters: Parameters) -> np.ndarray:
    """The modelled observations after the first `order`, whose predictions all models make on equal terms."""
    rows = modelled_rows(sample, parameters)
    return rows[rows >= sample.order]


def log_likelihoods(sample: Sample, parameters: Parameters) -> Floats:
    """The log density of each predicted observation given those before it, in the units of the series."""
    parts = [
        stats.t.logpdf(errors, part.nu[:, None]) - np.log(part.sigma * sample.scale)[:, None]
        for part, errors in _prediction_errors(sample, parameters)
    ]
    return np.concatenate(parts)


def predicted_changes(sample: Sample, parameters: Parameters, rng: np.random.Generator) -> Floats:
    """A draw of each predicted observation's change, given the observations before it."""
    changes = np.diff(sample.values)[predicted_rows(sample, parameters) - 1]
    parts = [
        changes + (_shocks(part.nu[:, None], errors.shape, rng) - errors) * (part.sigma * sample.scale)[:, None]
        for part, errors in _prediction_errors(sample, parameters)
    ]
    return np.concatenate(parts)


def future_values(sample: Sample, parameters: Parameters, steps: int, rng: np.random.Generator) -> Iterator[Floats]:
    """For each of the next periods, the value of one simulated path for each draw, in the units of the series."""
    matrix, of_mean = sample.terms.matrix(sample.n + steps), parameters.pacf is not None
    latest = sample.n - np.arange(1, sample.order + 1)
    recent = sample.standardised[latest] - of_mean * parameters.terms @ matrix[latest].T
    for row in matrix[sample.n :]:
        terms, shocks = parameters.terms @ row, _shocks(parameters.nu, parameters.nu.shape, rng)
        value = np.einsum("ij,ij->i", parameters.ar, recent) + parameters.sigma * shocks + (not of_mean) * terms
        recent = np.column_stack([np.clip(value, -1e100, 1e100), recent[:, :-1]])
        yield (recent[:, 0] + of_mean * terms) * sample.scale + row @ sample.removed


def future_index(index: pd.Index, steps: int) -> pd.Index:
    """The next dates where the spacing is regular, or else the number of steps ahead."""
    ahead = np.arange(1, steps + 1)
    if isinstance(index, pd.PeriodIndex) and (np.diff(index.asi8) == index.freq.n).all():
        return pd.period_range(index[-1] + 1, periods=steps, name=index.name)
    if isinstance(index, pd.DatetimeIndex) and (frequency := index.freq or pd.DatetimeIndex(index, freq="infer").freq):
        return pd.date_range(index[-1], periods=steps + 1, freq=frequency, name=index.name)[1:]
    if pd.api.types.is_integer_dtype(index) and len(spacings := np.unique(np.diff(index))) == 1:
        return pd.Index(index[-1] + spacings[0] * ahead, name=index.name)
    return pd.Index(ahead, name="steps_ahead")


def _shocks(nu: Floats, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
    return rng.standard_normal(shape) if np.isinf(nu).all() else rng.standard_t(nu, shape)


def _prediction_errors(sample: Sample, parameters: Parameters) -> Iterator[tuple[Parameters, Floats]]:
    count = len(predicted_rows(sample, parameters))
    return ((part, standardised_errors(sample, part)[:, -count:]) for part in _blocks(parameters, sample.n))


def _blocks(parameters: Parameters, n: int) -> Iterator[Parameters]:
    size = max(1, _BLOCK // n)
    return (parameters.take(slice(first, first + size)) for first in range(0, len(parameters.ar), size))
