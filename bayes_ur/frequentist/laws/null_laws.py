"""Laws of test statistics under a unit root, and the one step from a statistic to a `UnitRootTest`.

Finite-sample laws are response surfaces: each quantile is linear in some functions of the sample size and the
model. `frequentist/simulate_null_laws.py` makes them.
"""

import json
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from statistics import NormalDist
from typing import Any

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.notes import Doubt, Note
from bayes_ur.core.records.unit_root import SIZES, Relation, UnitRootTest
from bayes_ur.core.sample import Sample
from bayes_ur.core.terms import DEGREES
from bayes_ur.frequentist.fits.changes import polynomials
from bayes_ur.frequentist.laws import local_to_unity
from bayes_ur.frequentist.laws.gaps import dilution

SURFACE_VERSION = 1
SEED = 1995  # of a law simulated at the call: fixed, so that a p-value is a function of the data alone
_TAIL = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.4]
PROBABILITIES = np.array([*_TAIL, 0.5, *(1 - tail for tail in reversed(_TAIL))])

EXPLOSIVE = Doubt(
    "The data point to a ρ above 1, which fits neither hypothesis. The series may be "
    "explosive, or have a drift that the trend leaves out.",
    "above_one",
)

_NORMAL = NormalDist()
_BATCHES, _BATCH, _STEPS = 25, 2000, 500  # of a limit that is simulated at the call
_ROUNDING = 1e-14  # a standard error of ρ below this is zero


@dataclass(frozen=True)
class NullLaw:
    """A statistic's null law: `tail` gives its p-value, which is known within `reach`, and `point` is the inverse."""

    tail: Callable[[float], float]
    point: Callable[[float], Any]
    reach: tuple[float, float]

    def test(self, sample: Sample, statistic: float, *, notes: Iterable[str] = (), **figures: Any) -> UnitRootTest:
        """Judge `statistic` by this law. `figures` are the other fields of the `UnitRootTest`."""
        pvalue, notes = self.tail(statistic), list(notes)
        if not np.isfinite(statistic + pvalue) or figures.get("std_error", 1) < _ROUNDING:
            raise np.linalg.LinAlgError("The statistic is undefined.")
        relation: Relation = "="
        if pvalue <= self.reach[0] * (1 + 1e-9):
            pvalue, relation = self.reach[0], "<"
        elif pvalue >= self.reach[1] * (1 - 1e-9):
            pvalue, relation = self.reach[1], ">"
        if relation != "=":
            text = f"The p-value {relation} {pvalue:g} is a bound: the statistic lies beyond the simulated law."
            notes.append(Note(text, "pvalue_bound"))
        if figures["estimate"] > 1 and pvalue >= PROBABILITIES[-1]:
            notes.append(EXPLOSIVE)
        if not figures.get("converged", True):
            notes.append(
                Doubt(
                    f"The {figures['method']} fit did not converge. Its figures are from its last step.",
                    "not_converged",
                    figures["method"],
                )
            )
        return UnitRootTest(
            statistic=float(statistic),
            pvalue=float(pvalue),
            pvalue_relation=relation,
            critical_values={size: float(self.point(size)) for size in SIZES},
            notes=tuple(notes),
            **{"n": sample.n, "order": sample.order, "trend": sample.trend, **figures},
        )


def tabulated_law(points: Floats, probabilities: Floats = PROBABILITIES) -> NullLaw:
    """The law with these rising tail probabilities at `points`, which rise for a lower tail and fall for an upper."""
    probits = np.array([_NORMAL.inv_cdf(probability) for probability in probabilities])
    sign = np.sign(points[-1] - points[0])
    return NullLaw(
        lambda statistic: _NORMAL.cdf(np.interp(sign * statistic, sign * points, probits)),
        lambda probability: np.interp(_NORMAL.inv_cdf(probability), probits, points),
        (float(probabilities[0]), float(probabilities[-1])),
    )


def limit_law(degree: int, correlation: float) -> NullLaw:
    """The limit r·DF + sqrt(1 − r²)·N(0, 1) with a trend of this degree: tabulated up to a line, simulated beyond."""
    if degree > 1:
        dickey_fuller, normal = _limit_draws(degree)
        return tabulated_law(quantiles(correlation * dickey_fuller + math.sqrt(1 - correlation**2) * normal))
    trend = list(DEGREES)[degree + 1]
    return NullLaw(
        partial(local_to_unity.cdf, trend=trend, correlation=correlation),
        partial(local_to_unity.quantile, trend=trend, correlation=correlation),
        (local_to_unity.SMALLEST_PROBABILITY, local_to_unity.LARGEST_PROBABILITY),
    )


@lru_cache(maxsize=8)
def _limit_draws(degree: int) -> tuple[Floats, Floats]:
    rng = np.random.default_rng(SEED)
    draws = np.concatenate([dickey_fuller_draws(rng, _BATCH, _STEPS, degree) for _ in range(_BATCHES)])
    return draws, rng.standard_normal(len(draws))


def dickey_fuller_draws(rng: np.random.Generator, count: int, rows: int, degree: int) -> Floats:
    """t-ratios of Gaussian random walks from zero, with a polynomial trend fitted. Degree −1 is no constant."""
    steps = rng.standard_normal((count, rows + 1))
    change, level = steps[:, 1:], steps[:, :-1].cumsum(axis=1)
    terms = np.linalg.qr(polynomials(rows, degree))[0]
    change, level = change - change @ terms @ terms.T, level - level @ terms @ terms.T
    explained = np.vecdot(change, level) / np.sqrt(np.vecdot(level, level))
    return explained / np.sqrt((np.vecdot(change, change) - explained**2) / (rows - degree - 2))


def across_gaps(law: NullLaw, sample: Sample) -> NullLaw:
    """A t-ratio's finite-sample law, with each quantile moved as far as the sample's gaps move the limit's."""
    if not sample.has_gaps:
        return law
    diluted, plain = (limit_law(sample.terms.degree, r) for r in (dilution(sample).correlation, 1.0))
    return tabulated_law(np.sort([law.point(p) + diluted.point(p) - plain.point(p) for p in PROBABILITIES.tolist()]))


def quantiles(draws: Floats) -> Floats:
    """The quantiles at `PROBABILITIES`, placed so that a further draw falls below each with just that probability."""
    return np.quantile(draws, PROBABILITIES, method="weibull")


@cache
def surface(name: str, trend: str) -> Floats:
    """A response surface's coefficients, with a row for each of its terms."""
    stored = json.loads((local_to_unity.TABLES / f"null_{name}.json").read_text())
    if stored["version"] != SURFACE_VERSION:
        raise RuntimeError(f"The null law of {name} belongs to another version of bayes-ur. Install the package again.")
    return np.array(stored["coefficients"][trend])
