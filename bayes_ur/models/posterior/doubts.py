"""What is found in a fit, and where its model does not suit the series. The advice is left to `advice`."""

import numpy as np

from bayes_ur.core.notes import Doubt, Note
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.half_lives.slow_tail import slow_tail
from bayes_ur.frequentist.screens.measures import count_ties, has_many_ties
from bayes_ur.frequentist.screens.residual_checks import check_residuals
from bayes_ur.frequentist.screens.series import touching
from bayes_ur.models.break_search import series_findings
from bayes_ur.models.components.base import FEW_DRAWS
from bayes_ur.models.diagnostics import Diagnostics, sampler_doubts
from bayes_ur.models.draws import Draws
from bayes_ur.models.posterior.predictive import thinned_histories
from bayes_ur.models.specification import Specification

_AT_BOUND, _GATHERED = 1.1, 0.05  # σ within a tenth of its bound, in more than this share of the draws
_CLEARLY_STATIONARY = -4.0  # a Dickey–Fuller t-ratio that one random walk in 500 passes
_STRONG_SKEW = 0.15  # the end of λ's 95% interval that is nearer zero
_HINT, _SOME_REACTION, _HEAVY_TAILS = 0.1, 0.02, 6
_CALM = 0.3  # the effective share of the dates
_SLOW_RETURN, _FAR_START = 5.0, 2.0  # n·(1 − ρ), and the standardised first value
_ABOUT_THE_BOUND = ("explosive", "twice_integrated")  # at ρ = 1, which the regression does not have


def notes_on(
    sample: Sample, model: Specification, draws: Draws, found: Diagnostics, sigma_floor: float
) -> tuple[str, ...]:
    """The notes on the series, then those on the model, the sampler and the half-life."""
    screened, some = touching(series_findings(sample), model.traits), draws.thinned(200)
    return (
        *sample.notes,
        *(doubt for doubt in screened if model.dynamics.stops_at_one or doubt.code not in _ABOUT_THE_BOUND),
        *_tie_doubts(sample, model, draws, sigma_floor / sample.scale),
        *_skew_doubts(sample, model),
        *_weak_spot_doubts(sample, model, draws),
        *(note for note in misreadings(sample, model, draws) if isinstance(note, Doubt)),
        *(doubt for part in model.parts for doubt in part.doubts(sample)),
        *sampler_doubts(found, model.method),
        *slow_tail(sample, some["ar"], some["theta"]),
    )


def _tie_doubts(sample: Sample, model: Specification, draws: Draws, floor: float) -> list[Note]:
    """A doubt if σ gathers at its lower bound, or if there are ties enough for a peak there that NUTS may miss."""
    ties, changes = count_ties(sample)
    # Where volatility lasts, σ is a long-run level that the data hardly see, and the first scale says more.
    gathered = np.mean(draws["sigma"] * np.sqrt(np.maximum(draws["first_variance"], 1)) / floor < _AT_BOUND) > _GATHERED
    spiky = Traits.RESISTS_TAILS in model.traits or bool(model.further_parts)
    if not gathered and not (spiky and has_many_ties(sample)):
        return []
    cause = f"{sample.name} has many ties: {ties} of its {changes} changes are exactly zero"
    if ties <= sample.order + len(sample.removed):
        cause = f"Much of {sample.name} can be fitted exactly, as if it had ties, or to within its resolution"
    effect = "σ gathers at its lower bound" if gathered else "σ may have a second peak at its lower bound"
    text = f"{cause}. In {model.method}, {effect}, so the result reflects the ties more than the persistence."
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
        "then reject a true unit root with great confidence."
    )
    return [Doubt(text, "skewness", model.method)]


def misreadings(sample: Sample, model: Specification, draws: Draws) -> tuple[Note, ...]:
    """The features from which a robust fit can draw a false precision: skew, a calm spell and a lasting bend."""
    found, method = list[Note](), model.method
    lower, upper = np.quantile(draws["skew"], [0.025, 0.975])
    if lower > 0 or upper < 0:
        found.append(Note(f"The shocks are skewed, which can mislead {method}.", "skew", method))
    if model.volatility and (share := _weighted_share(sample, model, draws)) < _CALM:
        text = f"A calm spell carries most of the weight in {method}, which in effect uses {share:.0%} of the dates."
        found.append(Doubt(text, "calm_spell", method, share=share))
    slow = sample.n * (1 - np.median(draws.rho)) < _SLOW_RETURN
    if model.start and slow and (distance := _first_distance(sample, model, draws)) > _FAR_START:
        text = (
            f"{method} may have read a {'drift' if sample.trend == 'c' else 'bend in the trend'} as a slow return from "
            f"a far start, so its {'slope and ' * (sample.trend != 'c')}Bayes factors are not to be trusted."
        )
        found.append(Doubt(text, "lasting_bend", method, distance=distance))
    return tuple(found)


def _weighted_share(sample: Sample, model: Specification, draws: Draws) -> float:
    """Kish's effective share of the dates, when each is weighted by the precision of its shock."""
    histories = thinned_histories(sample, model, draws, FEW_DRAWS)
    variances = np.concatenate([some.draws["sigma"][:, None] ** 2 * some.variances for some in histories])
    weights = 1 / np.median(variances[:, sample.observed], axis=0)
    return float(weights.sum() ** 2 / (sample.n * weights @ weights))


def _first_distance(sample: Sample, model: Specification, draws: Draws) -> float:
    """The median size of the first deviation from the mean, over its stationary scale."""
    if "presample" not in draws:  # which a moving average puts before the first observation
        firsts = [some.errors[:, 0, 0] for some in thinned_histories(sample, model, draws, FEW_DRAWS)]
        return float(np.median(np.abs(np.concatenate(firsts))))
    variances = draws["sigma"] ** 2 * draws["first_variance"] / np.prod(1 - draws["pacf"] ** 2, axis=1)
    return float(np.median(np.abs(draws["presample"]) / np.sqrt(variances)))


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
        f"of {model.method}, which can then overstate ρ."
    )
    return [Doubt(text, "weak_spot", model.method)]
