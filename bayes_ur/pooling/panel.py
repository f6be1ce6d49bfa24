"""Checked series on one calendar."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from statistics import median_high
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.comparison.plan import Plan
from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.dates.exclusions import check_ranges, excluded_ranges
from bayes_ur.core.dates.index import as_dates, label
from bayes_ur.core.dates.spacing import is_dated, spacing_of, stamps_of
from bayes_ur.core.errors import Declined, InputError
from bayes_ur.core.frames import named_series, require_room
from bayes_ur.core.notes import listed
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Order, Sample
from bayes_ur.core.samples.derive import SPARE_OBSERVATIONS, assemble
from bayes_ur.core.samples.door import make_sample

FEWEST_SERIES, _MOST_SERIES = 3, 5000  # the checks of pairs of series grow with the square of their number
_LEAST_SPARE = 2  # residual degrees of freedom, of each series
_TELLS_FREQUENCY = 6  # values, of a column that cannot be used as it stands
_MOST_CELLS = 5_000_000
# Two series are copies if their changes correlate within so much of ±1, over at least so many dates.
_COPY = ((1e-3, 10), (1e-9, 4))
_FEW_SERIES = 20  # among more, two short series of rounded values may well agree by chance


@dataclass(frozen=True, eq=False)
class Panel:
    """Samples of one order and one kind of terms, and the reason for each column that was left out."""

    samples: tuple[Sample, ...]
    failures: Mapping[str, str]
    memo: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)  # of what is costly to work out

    @property
    def names(self) -> list[str]:
        """The names of the series."""
        return [sample.name for sample in self.samples]

    @property
    def order(self) -> int:
        """The order that they share."""
        return self.samples[0].order

    @property
    def n(self) -> int:
        """The number of observed values in all."""
        return sum(sample.n for sample in self.samples)

    @cached_property
    def dates(self) -> pd.Index:
        """Every date of any series."""
        every = self.samples[0].index.append([sample.index for sample in self.samples[1:]])
        return every[np.unique(np.concatenate(self.places), return_index=True)[1]]

    @cached_property
    def places(self) -> list[Positions]:
        """For each series, where its periods lie among `dates`."""
        keys = np.concatenate([_keys(sample, self.samples[0]) for sample in self.samples])
        codes, _ = pd.factorize(keys, sort=keys.dtype.kind in "iuf", use_na_sentinel=False)
        return np.split(codes, np.cumsum([sample.length for sample in self.samples])[:-1])

    def by_date(self, values: Sequence[Floats]) -> Floats:
        """A row for each series, with a value of each of its periods at that period's date, and NaN elsewhere."""
        table = np.full((len(self.samples), len(self.dates)), np.nan)
        for row, places, own in zip(table, self.places, values, strict=True):
            row[places] = own
        return table

    @cached_property
    def residuals(self) -> Floats:
        """The residuals of each series' own least-squares autoregression, by date."""
        table = np.full((len(self.samples), len(self.dates)), np.nan)
        for row, places, fit in zip(table, self.places, map(least_squares, self.samples), strict=True):
            row[places[fit.rows]] = fit.residuals
        return table

    def alone(self, level: float) -> dict[str, Interval]:
        """Each series' own `rlrt` interval, which takes every term and gap. One that fails has the reason as a note."""
        plan = Plan.checked("rlrt", {"level": level, "seed": 0})

        def own(sample: Sample) -> Interval:
            if stands_alone(sample):
                return plan.attempt(plan.methods[0], sample).interval
            model = {"n": sample.n, "order": sample.order, "trend": sample.trend}
            return plan.failed(plan.methods[0], "declines a series this short.", model, "a short series").interval

        return {sample.name: own(sample) for sample in self.samples}

    def describe(self) -> str:
        """The series and their model, in a line."""
        sizes = sorted({sample.n for sample in self.samples})
        each = f"{sizes[0]} to {sizes[-1]}" if len(sizes) > 1 else sizes[0]
        return (
            f"{len(self.samples)} series, {label(self.dates, 0)} to {label(self.dates, -1)} (n = {each} each): "
            f"AR({self.order}) with {self.samples[0].describe_terms()}"
        )


def stands_alone(sample: Sample) -> bool:
    """Whether a series of a panel is long enough to be analysed by itself."""
    return least_squares(sample).degrees_of_freedom >= SPARE_OBSERVATIONS


def _keys(sample: Sample, first: Sample) -> np.ndarray:
    """What the same period has in common in every series: any day of a quarter or a week stands for all of it."""
    if not is_dated(sample.index):
        return sample.index.to_flat_index().to_numpy()
    stamps, spacing = stamps_of(sample.index), sample.series.spacing
    if spacing.months:
        return stamps.astype("M8[M]").astype(np.int64) // spacing.months
    if spacing.days or spacing.frequency == "daily":
        days = (stamps.astype("M8[D]") - stamps_of(first.index[:1]).astype("M8[D]")).astype(np.int64)
        return (days + spacing.days // 2) // max(spacing.days, 1)
    return stamps.astype("M8[us]").astype(np.int64)


def make_panel(
    frame: Any, *, order: Order = None, missing: str | None = None, exclude: Any = None, **terms: Any
) -> Panel:
    """Check each series, and that they can be pooled. `terms` holds the other keywords of `make_sample`."""
    if len(columns := named_series(frame, "pool", _MOST_CELLS)) > _MOST_SERIES:
        raise InputError(f"{len(columns):,} series are too many to pool: the limit is {_MOST_SERIES:,}. Use fewer.")
    columns = _with_exclusions(columns, exclude)
    samples, failures = [], {}
    for name, series in columns.items():
        try:
            if isinstance(series, InputError):  # from the reader
                raise series
            gaps = _usual_gaps(series) if missing is None else missing
            samples.append(_checked(series, order, {**terms, "missing": gaps}))
        except InputError as error:
            failures[name] = str(error)
    if any(sample.terms.unknown_breaks for sample in samples):
        raise Declined("pool", "breaks at unknown dates", "its sampler cannot move them. Give their dates.")
    _require_one_frequency(samples, {name: columns[name] for name in failures})
    shared, kept = median_high([sample.order for sample in samples] or [1]), []
    for sample in samples:
        try:
            kept.append(
                sample if sample.order == shared else assemble(sample.series, sample.terms, shared, _LEAST_SPARE)
            )
        except InputError as error:
            failures[sample.name] = str(error)
    panel = Panel(tuple(kept), {name: failures[name] for name in columns if name in failures})
    _require_enough(panel)
    _require_no_copies(panel)
    return panel


def _checked(series: Any, order: Order, options: Mapping[str, Any]) -> Sample:
    """The series' sample. One that could not bear the default order by itself gets the order that BIC chooses."""
    if order is None:
        with suppress(InputError):  # any other cause is raised again below
            return make_sample(series, **options)
    return make_sample(series, order="bic" if order is None else order, spare=_LEAST_SPARE, **options)


def _usual_gaps(series: Any) -> str:
    """Gaps are spanned, unless the reader was told to close them."""
    return "drop" if isinstance(series, pd.Series) and series.attrs.get("missing") == "drop" else "span"


def _with_exclusions(columns: Mapping[str, Any], exclude: Any) -> dict[str, Any]:
    """The columns with `exclude` in their attrs, since an excluded date need not fall within every series."""
    ranges, marked, indexes = excluded_ranges(exclude), dict(columns), []
    for name, series in columns.items():
        if isinstance(series, pd.Series):
            index = as_dates(series.index)[0]
            marked[name] = series.copy() if is_dated(index) or index.is_unique else series.reset_index(drop=True)
            marked[name].attrs["excluded_ranges"] = [*series.attrs.get("excluded_ranges", ()), *ranges]
            indexes.append(index.dropna().unique().sort_values() if is_dated(index) else marked[name].index)
    if ranges:
        check_ranges(ranges, indexes)
    return marked


def _require_one_frequency(samples: Sequence[Sample], failed: Mapping[str, Any]) -> None:
    names = defaultdict(list)
    for sample in samples:
        names[sample.series.spacing.frequency].append(sample.name)
    for name, series in failed.items():  # a quarterly column of a monthly table fails for its gaps
        if isinstance(series, pd.Series) and series.count() >= _TELLS_FREQUENCY:
            with suppress(InputError):
                spacing = spacing_of(as_dates(series.dropna().index)[0].dropna().unique().sort_values())
                if spacing.steps is not None:
                    names[spacing.frequency].append(name)
    if len(names) > 1:
        kinds = (f"{listed(group, 4)} {'is' if len(group) == 1 else 'are'} {kind}" for kind, group in names.items())
        raise InputError(
            f"The series have mixed frequencies: {'; '.join(kinds)}. ρ is persistence from one period to the next, so "
            "pool series of one frequency."
        )


def _require_enough(panel: Panel) -> None:
    count, reasons = len(panel.samples), list(dict.fromkeys(panel.failures.values()))
    if not count and len(reasons) == 1:  # the fault of an argument
        raise InputError(reasons[0])
    if count < FEWEST_SERIES:
        usable = f"only {listed(panel.names)} can be used" if count else "none can be used"
        raise InputError(
            " ".join([f"Pooling needs at least three series, and {usable}.", *reasons[:2]])
            + " For fewer, use compare or compare_many." * (not reasons)
        )
    spare = sum(least_squares(sample).degrees_of_freedom for sample in panel.samples)
    if spare < (needed := FEWEST_SERIES * SPARE_OBSERVATIONS):
        raise InputError(
            f"The panel has too few observations: at order {panel.order} with these terms, its {count} series leave "
            f"{spare} degrees of freedom, where {needed} are needed. Use more series or longer ones"
            f"{', or a lower order' * (panel.order > 1)}."
        )
    require_room(count, len(panel.dates), _MOST_CELLS)


def _require_no_copies(panel: Panel) -> None:
    def changes(values: Iterable[Floats]) -> pd.DataFrame:
        return pd.DataFrame(panel.by_date([np.diff(own, prepend=np.nan) for own in values]).T)

    table = changes(sample.values / sample.scale for sample in panel.samples)
    less_terms = changes(sample.standardised for sample in panel.samples)
    for distance, dates in _COPY if len(panel.samples) <= _FEW_SERIES else _COPY[:1]:
        close = np.triu(table.corr(min_periods=dates).abs().to_numpy() > 1 - distance, 1)
        for first, second in np.argwhere(close):
            # Shared seasons or one huge shock also give such a correlation, but leave these ranks apart.
            if abs(less_terms[[first, second]].corr("spearman").iloc[0, 1]) > 0.9:
                raise InputError(
                    f"{panel.names[second]} is a copy of {panel.names[first]}, perhaps in other units: their changes "
                    "move together exactly, so the same evidence would count twice. Drop one of them."
                )
