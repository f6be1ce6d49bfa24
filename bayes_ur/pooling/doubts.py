"""Reasons to doubt that a panel suits the pooled model, each said once however many series it touches."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress

import numpy as np
import pandas as pd
import xarray as xr

from bayes_ur.advice.remedies import with_remedies
from bayes_ur.comparison.notes import attributed
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, Note, code_of, listed
from bayes_ur.core.records.interval import Interval, format_rho
from bayes_ur.core.samples.derive import with_order
from bayes_ur.frequentist.screens.series import NOT_STATIONARY, series_doubts
from bayes_ur.pooling.answer import disjoint
from bayes_ur.pooling.panel import Panel, stands_alone

_WIDESPREAD = 1 / 3  # of the series. Screens raise false alarms, and among many series some are bound to.
_MANY_TIES = 0.3
_APART = 2.5  # spreads between a series' own interval and the middle of the panel
_USUAL_SPREAD, _USUAL_WEIGHT = 0.1, 3  # in s, and in series: a few series say little about their spread
_INFLATION = 1.3  # of a pooled estimate's variance, at which a 95% interval covers 0.91
_WEIGHTING_NU = 4
_MOST_NAMED = 10  # series that are left out, each with its reason


def panel_notes(panel: Panel, mean_group: Interval, posterior: xr.Dataset) -> tuple[str, ...]:
    """Every note on the series and on their fit to the model. `mean_group` is the 95% interval."""
    alone = panel.alone(0.95)
    unsuited = [*_conflict(alone, mean_group, posterior), *_remaining_correlation(panel, posterior)]
    if unsuited and mean_group.pieces:
        unsuited[0] = Doubt(f"{unsuited[0]} Report the recommended interval instead.", unsuited[0].code)
    return (
        *_left_out(panel),
        *unsuited,
        *_strangers(alone),
        *_order(panel),
        *_alignment(panel),
        *_of_each_series(panel),
    )


def _left_out(panel: Panel) -> Iterator[Doubt]:
    names = list(panel.failures)
    for name in names[:_MOST_NAMED]:
        yield Doubt(f"{name} is left out. {panel.failures[name]}", "left_out", name)
    if rest := names[_MOST_NAMED:]:
        yield Doubt(f"Also left out: {listed(rest)}. The result's failures hold the reasons.", "left_out")


def _conflict(alone: Mapping[str, Interval], mean_group: Interval, posterior: xr.Dataset) -> Iterator[Doubt]:
    """Pooled estimates that most series reject on their own, all on the same side, or that the mean group rejects."""
    pooled = posterior["rho"].median(("chain", "draw")).to_numpy()
    low, high = np.quantile(posterior["typical_rho"], [0.025, 0.975], method="nearest")
    lower, upper = np.array([(own.lower, own.upper) for own in alone.values()]).T
    above, below = int(np.sum(pooled > upper)), int(np.sum(pooled < lower))
    if (count := max(above, below)) > len(pooled) / 2:
        side = "above" if above > below else "below"
        finding = f"For {count} of the {len(pooled)} series, the pooled ρ lies {side} the series' own 95% interval."
    elif disjoint(low, high, mean_group):
        side = "above" if low > mean_group.upper else "below"
        finding = f"The pooled posterior's 95% interval lies wholly {side} the mean group's."
    else:
        return
    yield Doubt(
        f"{finding} The pooled model takes common and own shocks to fade at one "
        "rate, and learns it mostly from how the series move apart in calm periods. Here their common or their largest "
        f"movements fade {'faster' if side == 'above' else 'slower'}, so its figures do not describe whole series.",
        "conflict",
    )


def _strangers(alone: Mapping[str, Interval]) -> Iterator[Doubt]:
    """Series whose own interval lies far from the median series, on the scale s = √(1 − ρ) of the population."""
    found = {name: interval for name, interval in alone.items() if interval.pieces}
    if len(found) < 3:
        return
    s, least, most = np.sqrt([[1 - own.estimate, 1 - own.upper, 1 - own.lower] for own in found.values()]).T
    middle = np.median(s)
    variance = len(s) * (np.median(np.abs(s - middle)) / 0.6745) ** 2 + _USUAL_WEIGHT * _USUAL_SPREAD**2
    far = np.maximum(least - middle, middle - most) > _APART * np.sqrt(variance / (len(s) + _USUAL_WEIGHT))
    if names := [name for name, apart in zip(found, far, strict=True) if apart]:
        verb, them = ("does", "it") if len(names) == 1 else ("do", "them")
        estimates = listed([format_rho(found[name].estimate) for name in names])
        yield Doubt(
            f"{listed(names)} {verb} not belong with the rest: alone, ρ is {estimates}, against "
            f"{format_rho(1 - middle**2)} for the median series. That shifts the typical ρ and widens the spread. "
            f"Check the data, or pool without {them}.",
            "stranger",
            ", ".join(names),
        )


def _remaining_correlation(panel: Panel, posterior: xr.Dataset) -> Iterator[Doubt]:
    """Correlation that one factor leaves among the shocks.

    Two series' estimates of ρ correlate as the square of their shocks' correlation r. So over N series, the variance
    of their mean is 1 + (N − 1)·mean(r²) times what the model believes.
    """
    sigma = posterior["sigma"].median(("chain", "draw")).to_numpy() / [sample.scale for sample in panel.samples]
    drawn = np.concatenate(posterior["loading"].to_numpy())
    sizes, directions = np.linalg.eigh(drawn.T @ drawn / len(drawn))  # l and −l are the same model
    present = np.isfinite(panel.residuals)
    loading = np.sqrt(sizes[-1]) * directions[:, -1:] * present
    errors, size = np.nan_to_num(panel.residuals) / sigma[:, None], 1 + np.sum(loading**2, axis=0)
    white = errors - loading * np.sum(loading * errors, axis=0) / (size + np.sqrt(size))
    white *= np.sqrt((_WEIGHTING_NU + present.sum(axis=0)) / (_WEIGHTING_NU + np.sum(white**2, axis=0)))
    correlation = pd.DataFrame(np.where(present, white, np.nan).T).corr(min_periods=10).to_numpy()
    shared = np.maximum(present.astype(float) @ present.T, 2)
    excess = np.triu(np.nan_to_num(correlation**2 - 1 / (shared - 1)), 1)
    inflation = 1 + 2 * excess.sum() / len(excess)
    if inflation > max(_INFLATION, 1 + 8 / np.median(shared.diagonal())):  # the latter is four times its noise
        first, second = np.unravel_index(excess.argmax(), excess.shape)
        yield Doubt(
            f"Much correlation remains among the shocks after one common factor, most of all between "
            f"{panel.names[first]} and {panel.names[second]} ({correlation[first, second]:.2f}). The series hold less "
            f"independent evidence than the model believes, so the posterior's interval may need to be "
            f"{np.sqrt(inflation):.1f} times as long.",
            "remaining_correlation",
        )


def _order(panel: Panel) -> Iterator[Doubt]:
    chosen = []
    for sample in panel.samples:
        with suppress(InputError):  # a higher order may fit exactly
            chosen.append(with_order(sample, "bic").order)
    higher = sorted(order for order in chosen if order > panel.order)
    if len(higher) > len(chosen) / 2:
        yield Doubt(
            f"BIC prefers an order above {panel.order} for {len(higher)} of the {len(chosen)} series. Too low an order "
            f"biases every ρ alike, which pooling does not average out. Try order {higher[len(higher) // 2]}.",
            "low_order",
        )


def _alignment(panel: Panel) -> Iterator[Doubt]:
    given = {len(sample.series.given) for sample in panel.samples if sample.series.given is not None}
    if panel.samples[0].series.spacing.frequency == "undated" and len(given) > 1:
        yield Doubt(
            "The series have no dates and differ in length, so they are lined up by their positions. If they do not "
            "start together, their common shocks are missed: give them dates.",
            "undated_panel",
        )


def _of_each_series(panel: Panel) -> Iterator[str]:
    """The notes on single series: the first of each kind, with the names of the others that have one like it."""
    kinds: dict[str, dict[str, str]] = defaultdict(dict)
    if short := sum(map(stands_alone, panel.samples)) < len(panel.samples) / 2:
        yield Doubt(
            "The series are too short to say anything alone, so nothing can check the pooled model. It takes each "
            "series to start in its steady state. If they do not, as new firms may not, ρ is biased.",
            "short",
        )
    always = {"ties", *NOT_STATIONARY} - {"fixed_cycle"}  # among many series, that one too often turns up by chance
    for sample in panel.samples:
        notes = [note for note in sample.notes if not (short and code_of(note) == "short")]
        notes += with_remedies(series_doubts(sample), sample, robust="") if stands_alone(sample) else ()
        always |= {code_of(note) or note for note in sample.series.notes}
        if (ties := np.mean(np.diff(sample.values[sample.observed]) == 0)) > _MANY_TIES:
            text = (
                f"{sample.name} does not change in {ties:.0%} of its periods, which the model takes for small shocks."
            )
            notes.append(Doubt(text, "ties", sample.name))
        for note in notes:
            kinds[code_of(note) or note].setdefault(sample.name, note)
    for kind, found in kinds.items():
        if kind in always or len(found) >= max(2, _WIDESPREAD * len(panel.samples)):
            (name, note), others = next(iter(found.items())), list(found)[1:]
            who = "every other series" if len(found) == len(panel.samples) else listed(others, 4)
            text = attributed(note, [name]) + f" The like holds for {who}." * bool(others)
            yield (Doubt if isinstance(note, Doubt) else Note)(text, code_of(note), name)
