"""Intervals that compare the least-squares t-ratio for each ρ with its local-to-unity law."""

from functools import partial
from typing import Any

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_choice
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.fits.sandwich import COVARIANCES, std_error
from bayes_ur.frequentist.intervals.inversion import OUTSIDE_STABLE_RANGE, invert, search_grid
from bayes_ur.frequentist.intervals.sides import SIDES, critical_values
from bayes_ur.frequentist.laws.gaps import dilution
from bayes_ur.frequentist.laws.local_to_unity import STARTS, VARIANTS, absolute_quantile, local_parameter, quantile


def chr_interval(
    sample: Sample,
    *,
    level: float,
    side: str = "two-sided",
    covariance: str = "hc5",
    start: str = "stationary",
    variant: str = "repaired",
) -> Interval:
    """Interval for ρ that stays valid under conditional heteroskedasticity.

    Keeps each ρ whose HC5 t-ratio lies between the quantiles of J_h at that ρ's distance h from the unit root
    (Andrews and Guggenberger 2014, eq. 8). The paper has h = n(1 − ρ) at every order; the repaired variant divides
    it by 1 − Σψ̂, with ψ̂ the coefficients of the lagged differences.
    """
    return _inverted_t("chr", sample, level, side, covariance, start, variant)


def mikusheva_interval(sample: Sample, *, level: float, side: str = "two-sided", variant: str = "repaired") -> Interval:
    """Mikusheva's (2007) interval: `chr` with the textbook standard error, for a process that starts from its mean."""
    return _inverted_t("mikusheva", sample, level, side, "homoskedastic", "zero", variant)


def _inverted_t(
    method: str, sample: Sample, level: float, side: str, covariance: str, start: str, variant: str
) -> Interval:
    check_choice("side", side, SIDES)
    check_choice("covariance", covariance, COVARIANCES)
    check_choice("start", start, STARTS)
    check_choice("variant", variant, VARIANTS)
    fit = least_squares(sample)
    (rows, correlation), error = dilution(sample), std_error(fit, covariance)
    short_run_sum = 0.0 if variant == "paper" else fit.short_run.sum()

    def test(rho: Floats) -> tuple[Floats, Floats | float, Floats | float]:
        c = local_parameter(rho, rows, short_run_sum)
        law: dict[str, Any] = {"trend": sample.trend, "c": c, "correlation": correlation, "start": start}
        lower, upper = critical_values(side, level, partial(quantile, **law), partial(absolute_quantile, **law))
        return (fit.rho - rho) / error, lower, upper

    options = {"side": side, "variant": variant}
    if method == "chr":
        options |= {"covariance": covariance, "start": start}
    return Interval.from_pieces(
        invert(test, search_grid(fit, stable=True)).pieces,
        sample,
        method=method,
        level=level,
        estimate=fit.rho,
        options=options,
        if_empty=OUTSIDE_STABLE_RANGE,
    )
