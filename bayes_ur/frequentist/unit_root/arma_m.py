"""Shin and Lee's (2002) unit root test: an M-estimator of ρ, with ARMA errors estimated jointly."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from bayes_ur.core.checks import check_choice, check_count
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, Note
from bayes_ur.core.records.unit_root import UnitRootTest
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.fits.m_estimation import HUBER_CONSTANT, Criterion, MFit, m_fit
from bayes_ur.frequentist.screens.moving_average import moving_average_evidence
from bayes_ur.frequentist.unit_root.m_verdict import m_verdict

_MOST_TERMS = 24
_SPARE_ROWS = 5
_NEGATIVE = -0.2  # an MA coefficient that lags would be slow to make up for
_NEARLY_CANCELLING = -0.6
_PLAUSIBLE = -1.0  # a lead in BIC over the best autoregression. Lower would mend the size further, at a cost in power


def arma_m_test(
    sample: Sample,
    *,
    ma: int | Literal["auto"] = "auto",
    score: str = "t",
    nu: float = 3.0,
    huber_constant: float = HUBER_CONSTANT,
    degree: int | None = None,
    sandwich: str = "full",
) -> UnitRootTest:
    """Test ρ = 1 by the t-ratio of an M-estimator, with ARMA(order − 1, `ma`) errors.

    `ma="auto"` fits one MA term if the BIC asks for it, and lets a negative one take the place of needless lags.
    `score` is "normal", "huber" or "t". `degree` raises the trend to a polynomial of that degree. The "full"
    sandwich allows for the estimation of the MA terms; the "paper" one, their (2.3), covers only ρ and the trend.
    """
    check_choice("sandwich", sandwich, ("full", "paper"))
    criterion, lowest = Criterion.named(score, nu, huber_constant), sample.terms.degree
    degree = (
        lowest if degree is None else check_count(f"degree, with trend {sample.trend!r},", degree, lowest, _MOST_TERMS)
    )
    if isinstance(ma, str):
        check_choice("ma, if not a number,", ma, ["auto"])
    terms = 0 if ma == "auto" else check_count("ma", ma, 0, _MOST_TERMS)
    needed = 2 * sample.order + degree + 1 + terms + _SPARE_ROWS
    if sample.n < needed:
        raise InputError(
            f"{sample.name} has too few observations: {sample.n}, where arma_m with these terms needs at least "
            f"{needed}. Use a lower order, ma or degree."
        )
    fit_with = partial(m_fit, sample, criterion, degree=degree)
    fit = _chosen(sample, fit_with) if ma == "auto" and sample.n > needed else fit_with(order=sample.order, ma=terms)
    error = fit.std_errors(None if sandwich == "full" else [*range(degree + 1), fit.level_at])[-1]
    options = {"ma": ma, "ma_coefficients": fit.ma.tolist(), "degree": degree, "sandwich": sandwich}
    found = m_verdict(
        sample,
        fit,
        (fit.rho - 1) / error,
        np.corrcoef(*fit.shocks_and_scores())[0, 1],
        degree=degree,
        notes=_notes(fit, sample),
        order=sample.n - len(fit.residuals),
        method="arma_m",
        std_error=float(error),
        options=options | criterion.options,
    )
    theta, evidence = moving_average_evidence(sample)
    if found.pvalue > 0.05 or theta > _NEARLY_CANCELLING or evidence < _PLAUSIBLE:
        return found
    text = (
        f"{sample.name} may have an MA term near −1 (θ = {theta:.2f}). Even arma_m then rejects a true unit root too "
        "often in a short series, so take this rejection as weak evidence."
    )
    return replace(found, notes=(*found.notes, Doubt(text, "ma_nearly_cancels", "arma_m")))


def _chosen(sample: Sample, fit_with: Callable[..., MFit]) -> MFit:
    """Choose between the fits with and without a moving-average term.

    Beside several lags, the BIC seldom admits a strongly negative term: the lags imitate it just well enough to hide
    it, and badly enough to reject a true unit root. So where such a term is plausible, start from it alone.
    """
    theta, evidence = moving_average_evidence(sample)
    if theta < _NEGATIVE and evidence > _PLAUSIBLE:
        fit = fit_with(order=1, ma=1)
        for order in range(2, sample.order + 1):
            if not _improves(richer := fit_with(order=order, ma=1), fit):
                break
            fit = richer
        if fit.converged and fit.ma[0] < _NEGATIVE:
            return fit
    plain, richer = fit_with(order=sample.order, ma=0), fit_with(order=sample.order, ma=1)
    return richer if _improves(richer, plain) else plain


def _improves(richer: MFit, plain: MFit) -> bool:
    """Whether the further term passes the BIC, with the fall in the loss scaled to be χ²(1).

    An MA term on the edge of invertibility does not count: short series without any MA part often put one there.
    """
    criterion, scaled = richer.criterion, richer.scaled
    fall = criterion.loss(plain.residuals[-len(scaled) :], richer.scale) - criterion.loss(
        richer.residuals, richer.scale
    )
    ratio = 2 * fall * criterion.score.derivative(scaled).mean() / np.mean(criterion.score.psi(scaled) ** 2)
    return richer.converged and not richer.at_boundary and ratio > math.log(len(scaled))


def _notes(fit: MFit, sample: Sample) -> list[str]:
    if not len(fit.ma):
        return []
    text = (
        f"arma_m fitted MA({len(fit.ma)}) errors, with θ = {', '.join(f'{theta:.2f}' for theta in fit.ma)}. Its "
        "estimate sums the AR coefficients beside them. The sum that the other methods estimate would be "
        f"1 − (1 − ρ)/(1 + Σθ) = {1 - (1 - fit.rho) / (1 + fit.ma.sum()):.2f}."
    )
    notes: list[str] = [Note(text, "ma_fitted", "arma_m")]
    if (order := sample.n - len(fit.residuals)) < sample.order:
        text = f"arma_m lets its MA term stand for the later lags, so its order is {order} in place of {sample.order}."
        notes.append(Note(text, "own_order", "arma_m"))
    if fit.at_boundary:
        notes.append(
            Doubt(
                "The MA part of arma_m is held at the edge of invertibility, where the p-value is unreliable. Its AR "
                "and MA roots may cancel: use a lower order or ma.",
                "ma_at_edge",
                "arma_m",
            )
        )
    return notes
