"""What a user may ask for between reading and analysis: a span of dates, logarithms, growth rates, differences."""

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Floats
from bayes_ur.core.dates.exclusions import within
from bayes_ur.core.dates.gaps import Settled, settled
from bayes_ur.core.dates.index import label, locator
from bayes_ur.core.dates.spacing import PER_YEAR, is_dated
from bayes_ur.core.notes import Fault, Note, codes
from bayes_ur.io.options import ReadOptions, differences
from bayes_ur.io.resampling import AGGREGATES


def prepared(series: pd.Series, name: str, options: ReadOptions, *, logged: bool) -> tuple[pd.Series, tuple[str, ...]]:
    """The series as the user asked for it, and the notes on it. `logged` says that it is in logarithms already.

    Its only NaN are gaps that are spanned and values that are excluded. Faults outside the span do not count. A change
    for `start` itself is taken from the period before it.
    """
    values, index = series.to_numpy(), series.index
    locate, depth = locator(index), differences(options)
    first, stop = locate(options["start"])[0], locate(options["end"])[1]
    excluded = within(index, options["exclude"])
    if np.isnan(values[first:stop]).all():
        return series.iloc[:0].rename(name), (_nothing_there(series.dropna().index, name),)
    takes_logs = (options["log"] or options["growth"]) and not logged
    # A change is excluded by its own date, so an excluded level may still be needed for the next one.
    values = np.where(excluded & (not depth or (takes_logs and values <= 0)), np.nan, values)
    lead = _lead(values, index, first, stop, depth)
    levels = settled(values[lead:stop], index[lead:stop], name, options["missing"], options["exclude"])
    if fault := _obstacle(levels, name, options, takes_logs):
        return pd.Series(levels.values, levels.index, name=name), (*levels.notes, fault)
    values, notes = np.log(levels.values) if takes_logs else levels.values, levels.notes
    if options["growth"]:
        values = values * 100 * _per_year(levels)
    closed = np.zeros(len(values), dtype=bool)
    for _ in range(depth):
        values, closed = np.diff(values, prepend=np.nan), np.append(True, closed[:-1])
        closed[levels.cuts] = True  # a change across a gap is not one period's
    result = pd.Series(values, levels.index, name=name)[~closed]
    if depth and (options["exclude"] or options["missing"] == "span"):
        result = result.mask(within(result.index, options["exclude"]))
        changes = settled(result.to_numpy(), result.index, name, options["missing"], options["exclude"])
        result = pd.Series(changes.values, changes.index, name=name)
        notes += tuple(note for note in changes.notes if not codes([note]) & codes(notes))
    if not result.notna().any():
        return result.iloc[:0], (*notes, Fault(f"{name} has no values left.", "no_values", name))
    result = _with_excluded_ends(result, index[first:stop][excluded[first:stop]])
    return result, notes + _said(levels, name, options, logged)


def transformation(options: ReadOptions, *, resampled: bool) -> str:
    """What was made of the file's figures, for a title, such as "annualised growth of quarterly means"."""
    steps = "annualised growth" if options["growth"] else "logarithm" if options["log"] else ""
    if options["diff"]:
        steps = f"change in {steps}" if steps else "first differences"
    averages = f"{options['resample']} {AGGREGATES[options['aggregate'] or 'mean']}" if resampled else ""
    return " of ".join(filter(None, [steps, averages]))


def _nothing_there(dates: pd.Index, name: str) -> Fault:
    span = f" in that span: it runs from {label(dates, 0)} to {label(dates, -1)}" if len(dates) else ""
    return Fault(f"{name} has no values{span}.", "no_values", name)


def _per_year(levels: Settled) -> float:
    spacing = levels.spacing
    return 12 / spacing.months if spacing.months else PER_YEAR.get(spacing.frequency, 0)


def _obstacle(levels: Settled, name: str, options: ReadOptions, takes_logs: bool) -> Fault | None:
    """The reason why the logarithm or the growth rate cannot be taken."""
    if takes_logs and (levels.values <= 0).any():
        at = int((levels.values <= 0).argmax())
        where = f"{'for' if is_dated(levels.index) else 'at position'} {label(levels.index, at)}"
        way_out = f"Leave out --{'growth' if options['growth'] else 'log'}, or choose a span where it is positive."
        return Fault(
            f"Cannot take logarithms: {name} is {levels.values[at]:g} {where}. {way_out}", "not_positive", name
        )
    if options["growth"] and not _per_year(levels):
        text = f"Growth cannot be annualised, since {name} is {levels.spacing.frequency}. Use --log --diff instead."
        return Fault(text, "cannot_annualise", name)
    return None


def _said(levels: Settled, name: str, options: ReadOptions, logged: bool) -> tuple[str, ...]:
    sentences = {
        "growth": f"is annualised growth in percent: {100 * _per_year(levels):g} times the change in its logarithm",
        "log": "was in natural logarithms already" if logged else "is in natural logarithms",
        "diff": "is in first differences",
    }
    return tuple(Note(f"{name} {text}.", code, name) for code, text in sentences.items() if options.get(code))


def _with_excluded_ends(series: pd.Series, excluded: pd.Index) -> pd.Series:
    """The series with blank rows for the excluded dates before and after it, so that results can name them."""
    beyond = excluded[(excluded < series.index[0]) | (excluded > series.index[-1])] if len(excluded) else excluded
    return series.reindex(series.index.union(beyond)) if len(beyond) else series


def _lead(values: Floats, index: pd.Index, first: int, stop: int, changes: int) -> int:
    """Where to begin so that the first change falls on row `first`, as far as no gap lies between."""
    if not (first and changes):
        return first
    rows, cuts = np.flatnonzero(~np.isnan(values[:stop])), settled(values[:stop], index[:stop], "", "drop").cuts
    at = int(np.searchsorted(rows, first))
    return min(first, int(rows[max([0, at - changes, *cuts[cuts <= at]])])) if at < len(rows) else first
