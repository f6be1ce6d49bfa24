"""From the scores of all trials to rates and means, each with its Monte Carlo error."""

import numpy as np
import xarray as xr

from bayes_ur.core.arrays import Floats
from bayes_ur.core.notes import Doubt
from bayes_ur.core.version import __version__
from bayes_ur.monte_carlo.trial import Outcome, StudyPlan, TrialScore

FORMAT_VERSION = 1
_CELL = ("design", "method")
_KEPT = ("estimate", "lower", "upper", "length", "covers", "statistic", "pvalue")


class Tally:
    """The scores of a study, in the place of their trial, so that the order of their arrival leaves no trace."""

    def __init__(self, plan: StudyPlan) -> None:
        self.plan = plan
        self.done = np.zeros(plan.size, dtype=bool)
        self._scores = np.empty((plan.size, len(plan.competitors), len(TrialScore._fields)))
        self._first_failure: dict[tuple[int, int], tuple[int, str]] = {}

    def add(self, trial: int, outcome: Outcome) -> None:
        """Record the outcome of a trial."""
        self._scores[trial], self.done[trial] = [score for score, _ in outcome], True
        for method, (score, reason) in enumerate(outcome):
            if score.failed:
                cell, failure = (trial % len(self.plan.designs), method), (trial, reason)
                self._first_failure[cell] = min(failure, self._first_failure.get(cell, failure))

    def dataset(self, *, keep: bool) -> xr.Dataset:
        """The results of the finished study. `keep` adds those of each replication."""
        plan = self.plan
        scores = xr.Dataset(
            {
                name: (("replication", *_CELL), values.reshape(plan.replications, len(plan.designs), -1))
                for name, values in zip(TrialScore._fields, np.moveaxis(self._scores, -1, 0), strict=True)
            }
        )
        is_interval = xr.DataArray([not competitor.is_test for competitor in plan.competitors], dims="method")
        declared = xr.DataArray([competitor.target == "largest_root" for competitor in plan.competitors], dims="method")
        for_root = declared | scores["for_largest_root"].any(("replication", "design"))
        rho = xr.DataArray([design.rho for design in plan.designs], dims="design")
        root = xr.DataArray([design.largest_root for design in plan.designs], dims="design")
        truth = xr.where(for_root, root, rho).transpose(*_CELL)
        measures = {
            "coverage": scores["covers"].where(is_interval),
            "miss_below": (scores["upper"] < truth).where(is_interval),
            "miss_above": (scores["lower"] > truth).where(is_interval),
            "length": scores["length"],
            "bias": scores["estimate"] - truth,
            "rejection": scores["rejects"],
        }
        # A method that declines a whole design has no rates there, rather than a coverage of 0.
        answered = ~scores["declined"].all("replication")
        result = xr.Dataset(
            coords={
                "design": [design.name for design in plan.designs],
                "method": [competitor.label for competitor in plan.competitors],
                "rho": rho,
                "largest_root": root,
                "n": ("design", [design.n for design in plan.designs]),
                "kind": ("method", np.where(is_interval, "interval", "test")),
                "target": ("method", np.where(for_root, "largest_root", "sum")),
            },
            attrs={
                "order": "default" if plan.order is None else plan.order,
                **{name: getattr(plan, name) for name in ("trend", "level", "replications", "seed")},
                **{name: ",".join(map(str, np.atleast_1d(dates))) for name, dates in plan.breaks.given().items()},
                "version": __version__,
                "format_version": FORMAT_VERSION,
            },
        )
        for name, values in measures.items():
            mean, error = _mean_and_error(values.where(answered).to_numpy())
            result[name], result[f"{name}_se"] = (_CELL, mean), (_CELL, error)
        for name in ("failed", "empty", "doubted"):
            result[name] = scores[name].sum("replication").astype(int)
        reasons = np.full(truth.shape, "", dtype=object)
        for cell, (_, reason) in self._first_failure.items():
            reasons[cell] = reason
        result["reason"] = (_CELL, reasons.astype(str))
        if keep:
            scores["covers"] = measures["coverage"].where(answered)
            result.update({f"each_{name}": scores[name].transpose(*_CELL, ...) for name in _KEPT})
        return result


def doubts(result: xr.Dataset) -> list[Doubt]:
    """A note on each method that declined a design, and on each that ever failed in the others."""
    notes = []
    for method in result["method"].values:
        cells = result.sel({"method": method})
        declined, reasons = np.isnan(cells["rejection"].values), cells["reason"].values
        if declined.any():
            text = f"{method} has no figures for {declined.sum()} of {len(declined)} designs: {reasons[declined][0]}"
            notes.append(Doubt(text, "study_declined", about=str(method)))
        if (failed := np.where(declined, 0, cells["failed"].values)).any():
            total = result.attrs["replications"] * np.sum(~declined)
            text = (
                f"{method} failed on {failed.sum():,} of {total:,} series, which count against it. "
                f"The first reason: {reasons[np.argmax(failed > 0)]}"
            )
            notes.append(Doubt(text, "study_failures", about=str(method)))
    return notes


def _mean_and_error(values: Floats) -> tuple[Floats, Floats]:
    """Along the first axis and without the NaNs. For a rate, the error is the binomial sqrt(p(1 − p)/count)."""
    # NumPy adds up pairwise along a contiguous axis, and so in the same way whatever the other cells are.
    values = np.ascontiguousarray(np.moveaxis(values, 0, -1))
    count = np.sum(~np.isnan(values), axis=-1)
    with np.errstate(invalid="ignore"):
        mean = np.nansum(values, axis=-1) / count
        error = np.sqrt(np.nansum((values - mean[..., None]) ** 2, axis=-1)) / count
    return mean, np.where(count > 1, error, np.nan)
