"""Thompson's (2001) aligned intervals, which resist heavy-tailed and skewed errors."""

import math

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_choice, check_count, check_number
from bayes_ur.core.errors import Declined, InputError
from bayes_ur.core.notes import Doubt
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.fits.null_fit import NullRegression
from bayes_ur.frequentist.fits.scores import HUBER_CONSTANT, M_SCORES
from bayes_ur.frequentist.intervals.aligned_paper import paper_interval
from bayes_ur.frequentist.intervals.aligned_score import AlignedScore
from bayes_ur.frequentist.intervals.inversion import invert, search_grid, unbounded
from bayes_ur.frequentist.laws.gaps import dilution
from bayes_ur.frequentist.laws.local_to_unity import VARIANTS, equal_tails, local_parameter

_TIED_SHARE = 0.25
_REGRESSION_ROUNDING = 64 * float(np.finfo(float).eps)


def aligned_interval(
    score: str,
    sample: Sample,
    *,
    level: float,
    alignment: str = "ls",
    huber_constant: float | None = None,
    nu: float | None = None,
    variant: str = "repaired",
    max_lags: int | None = None,
) -> Interval:
    """Interval for ρ from the covariance of the lagged level with scores of the residuals under each null value.

    `alignment` is the M-score that fits the other terms. `huber_constant` (1.345) and `nu` (3) tune the Huber and
    Student-t scores, in either role. The paper's variant is for the largest root, and chooses up to `max_lags` (4)
    lagged differences by itself.
    """
    check_choice("alignment", alignment, M_SCORES)
    check_choice("variant", variant, VARIANTS)
    tuning = _tuning({score, alignment}, huber_constant, nu)
    # Residuals carry the rounding of the regression, and of the last digit of a few values of the series.
    tie = sample.rounding / 4 + _REGRESSION_ROUNDING * float(abs(sample.filled).max())
    aligned = AlignedScore(score, alignment, tuning, tie)
    options = {"alignment": alignment, **tuning, "variant": variant}
    method, notes = f"aligned_{score}", _tie_doubts(score, sample)
    if variant == "paper":
        if sample.has_gaps:
            raise Declined(method, "gaps", 'under variant="paper" its GLS detrending needs an unbroken series.')
        max_lags = check_count("max_lags", 4 if max_lags is None else max_lags, 0)
        return paper_interval(aligned, sample, level, max_lags, method=method, options=options, notes=notes)
    if max_lags is not None:
        raise InputError('max_lags has no effect without variant="paper". Set the order with order=.')

    fit = least_squares(sample)
    regression, (rows, kept) = NullRegression.of(fit), dilution(sample)
    direction = fit.lagged_level * math.sqrt(fit.degrees_of_freedom + 1) / abs(fit.triangle[-1, -1])

    def test(rho: Floats) -> tuple[Floats, Floats, Floats]:
        residuals, short_run = aligned.align(regression, rho)
        scores, norm, correlation = aligned.apply(residuals)
        c = local_parameter(rho, rows, short_run.sum(axis=1))
        lower, upper = equal_tails(level, sample.trend, c=c, correlation=kept * correlation)
        return scores @ direction / norm, lower, upper

    grid = search_grid(fit, stable=False)
    pieces, estimate = invert(test, grid, size=aligned.size(fit), costly=alignment != "ls", find_zero=True)
    return Interval.from_pieces(
        pieces,
        sample,
        method=method,
        level=level,
        estimate=estimate,
        options=options,
        notes=notes + unbounded(method, pieces),
        if_empty="The statistic jumps over its critical values, as it does where many residuals are tied.",
    )


def _tuning(scores: set[str], huber_constant: float | None, nu: float | None) -> dict[str, float]:
    """The checked constants of the scores in use."""
    tuning = {}
    for score, option, value, default in (
        ("huber", "huber_constant", huber_constant, HUBER_CONSTANT),
        ("t", "nu", nu, 3),
    ):
        if score in scores:
            tuning[option] = check_number(option, default if value is None else value, 0, ends="(]")
        elif value is not None:
            raise InputError(f'{option} has no effect here: it needs aligned_{score} or alignment="{score}".')
    return tuning


def _tie_doubts(score: str, sample: Sample) -> list[str]:
    """A doubt if one change is so common that a bounded score mistakes it for an exact fit."""
    changes = np.diff(sample.standardised)
    changes = np.sort(changes[~np.isnan(changes)])
    commonest = (changes.searchsorted(changes + sample.rounding, "right") - np.arange(len(changes))).max()
    if score == "ls" or commonest < max(_TIED_SHARE * len(changes), 5):
        return []
    return [
        Doubt(
            f"{commonest / len(changes):.0%} of the changes are one and the same value, as in a policy rate or a "
            "coarsely rounded series. Outlier-robust scores take such ties for an exact fit, so the aligned "
            "intervals can be far too short, and in the wrong place. Use chr, grid_bootstrap or aligned_ls.",
            "tied_scores",
        )
    ]
