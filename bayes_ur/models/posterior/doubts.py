"""Every note on a fit, and where a model does not suit the series."""

import numpy as np

from bayes_ur.core.notes import Doubt, Note, listed
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.half_lives.slow_tail import slow_tail
from bayes_ur.frequentist.screens.residual_checks import check_residuals
from bayes_ur.frequentist.screens.series import doubts_for
from bayes_ur.models.diagnostics import Diagnostics, sampler_doubts
from bayes_ur.models.draws import Draws
from bayes_ur.models.specification import Specification

_AT_BOUND, _GATHERED = 1.1, 0.05  # σ within a tenth of its bound, in more than this share of the draws
_MANY_TIES = 0.3
_CLEARLY_STATIONARY = -4.0  # a Dickey–Fuller t-ratio that one random walk in 500 passes
_STRONG_SKEW = 0.15  # the end of λ's 95% interval that is nearer zero
_HINT, _SOME_REACTION, _HEAVY_TAILS = 0.1, 0.02, 6
_ROBUST = "robust=True (--robust)"
_ABOUT_THE_BOUND = ("explosive", "twice_integrated")  # at ρ = 1, which the regression does not have


def notes_on(
    sample: Sample, model: Specification, draws: Draws, found: Diagnostics, sigma_floor: float
) -> tuple[str, ...]:
    """The notes on the series, then those on the model, the sampler and the half-life."""
    screened, some = doubts_for(sample, model.traits), draws.thinned(200)
    return (
        *sample.notes,
        *(doubt for doubt in screened if model.dynamics.stops_at_one or doubt.code not in _ABOUT_THE_BOUND),
        *_tie_doubts(sample, model, draws, sigma_floor / sample.scale),
        *_skew_doubts(sample, model),
        *_weak_spot_doubts(sample, model, draws),
        *(doubt for part in model.parts for doubt in part.doubts(sample)),
        *sampler_doubts(found, model.method),
        *slow_tail(sample, some["ar"], some["theta"]),
    )


def _tie_doubts(sample: Sample, model: Specification, draws: Draws, floor: float) -> list[Note]:
    """A doubt if σ gathers at its lower bound, or if there are ties enough for a peak there that NUTS may miss."""
    steps = np.diff(sample.values)
    ties, changes = np.count_nonzero(steps == 0), np.count_nonzero(~np.isnan(steps))
    # Where volatility lasts, σ is a long-run level that the data hardly see, and the first scale says more.
    gathered = np.mean(draws["sigma"] * np.sqrt(np.maximum(draws["first_variance"], 1)) / floor < _AT_BOUND) > _GATHERED
    spiky = Traits.RESISTS_TAILS in model.traits or bool(model.further_parts)
    if not gathered and not (spiky and ties > _MANY_TIES * changes):
        return []
    cause = f"{sample.name} has many ties: {ties} of its {changes} changes are exactly zero"
    if ties <= sample.order + len(sample.removed):
        cause = f"Much of {sample.name} can be fitted exactly, as if it had ties, or to within its resolution"
    effect = "σ gathers at its lower bound" if gathered else "σ may have a second peak at its lower bound"
    step = "" if model.resolution else ", or give the recording step as resolution"
    text = (
        f"{cause}. In {model.method}, {effect}, so the result reflects the ties more than the persistence. "
        f"Use rlrt, chr or grid_bootstrap instead{step}."
    )
    return [Doubt(text, "ties", model.method)]


def _skew_doubts(sample: Sample, model: Specification) -> list[Note]:
    """A doubt if the shocks' typical value is not their mean, which a model without a trend takes for a drift."""
    fit, traits = least_squares(sample), model.traits
    if Traits.MISLED_BY_SKEW not in traits or sample.trend != "c" or fit.rho - 1 < _CLEARLY_STATIONARY * fit.std_error:
        return []
    if "skewness" not in check_residuals(sample).found:
        return []
    text = (
        f"The shocks of {sample.name} are skewed. Without a trend, {model.method} takes that for a drift, and can "
        f"then reject a true unit root with great confidence. Use {_remedy(model, 'the skew')}, or rlrt."
    )
    return [Doubt(text, "skewness", model.method)]


def residual_doubts(sample: Sample, model: Specification) -> list[Note]:
    """Doubts about changing volatility and recording errors, for a model that has no part for them."""
    checks, doubts = check_residuals(sample), []
    if "volatility clustering" in checks.found and Traits.RESISTS_VOLATILITY not in model.traits:
        text = (
            f"The volatility of {sample.name} changes, and {model.method} holds it constant. Its interval can be too "
            f"short, and its tails and forecasts wrong. Use {_remedy(model, 'the volatility')}."
        )
        doubts.append(Doubt(text, "volatility", model.method))
    if checks.additive_outliers and Traits.RESISTS_RECORDING_ERRORS not in model.traits:
        dates = listed([sample.label(at) for at in checks.additive_outliers], most=4)
        text = (
            f"{sample.name} jumps and comes straight back in {dates}, as a recording error does. That pulls the ρ of "
            f"{model.method} down. Use {_remedy(model, 'recording errors')}, or exclude those dates."
        )
        doubts.append(Doubt(text, "outliers", model.method))
    return list(doubts)


def _remedy(model: Specification, feature: str) -> str:
    return f"{_ROBUST}{' with the likeliest breaks given' * bool(model.breaks)}, which allows for {feature}"


def _weak_spot_doubts(sample: Sample, model: Specification, draws: Draws) -> list[Note]:
    """A doubt about strong skew with changing volatility: a wrong scale then moves the shocks' centre too."""
    lower, upper = np.quantile(draws["skew"], [0.025, 0.975])
    if max(lower, -upper) < _STRONG_SKEW:
        return []
    # Skewed shocks hide their changes of scale, so a hint is enough: in the residuals, or a reaction that may be there.
    reacts = np.median(draws["reaction"]) > _SOME_REACTION and np.median(draws["nu"]) < _HEAVY_TAILS
    if not (reacts or check_residuals(sample).volatility_pvalue < _HINT):
        return []
    text = (
        f"The shocks of {sample.name} are strongly skewed, and their volatility seems to change. That is the weak spot "
        f"of {model.method}, which can then overstate ρ. Rely on rlrt, which keeps its level here."
    )
    return [Doubt(text, "weak_spot", model.method)]
