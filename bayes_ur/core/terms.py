"""The mean of a series: a constant or a trend, shifts in its level and slope, seasonal dummies and regressors."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np

from bayes_ur.core.arrays import Floats, Positions, interpolated

TREND_WORDS = {
    "n": "no constant",
    "c": "a constant",
    "ct": "a constant and a trend",
    "ctt": "a constant and a quadratic trend",
}
DEGREES = {"n": -1, "c": 0, "ct": 1, "ctt": 2}  # of each trend's polynomial in time
TRENDS = ("c", "ct", "ctt")  # those with a constant, which every method but some tests needs


@dataclass(frozen=True)
class Regressors:
    """The user's further columns of the mean: a row of `values` for each name. Only gaps of the series may be NaN."""

    names: tuple[str, ...] = ()
    values: Floats = field(default_factory=lambda: np.empty((0, 0)), compare=False)

    def __bool__(self) -> bool:
        return bool(self.names)


@dataclass(frozen=True)
class Terms:
    """Which deterministic terms are fitted.

    `breaks` and `slope_breaks` hold the position of the first observation of each new regime, and `seasons` the
    length of the seasonal cycle (1 for none). `unknown_breaks` says that the mean may also break at dates that the
    method must find. They have no columns. `phases` holds each period's season by the calendar. Without it, and
    beyond its end, the seasons follow one another row by row.
    """

    trend: str
    breaks: tuple[int, ...] = ()
    seasons: int = 1
    slope_breaks: tuple[int, ...] = ()
    regressors: Regressors = field(default_factory=Regressors)
    unknown_breaks: bool = False
    phases: Positions | None = field(default=None, compare=False, repr=False)

    @property
    def degree(self) -> int:
        """The degree of the trend's polynomial: 0 for a constant alone, and −1 without even that."""
        return DEGREES[self.trend]

    @property
    def irregular(self) -> bool:
        """Whether there are known breaks or regressors, whose lags are not among the terms themselves."""
        return bool(self.breaks or self.slope_breaks or self.regressors)

    @property
    def slips(self) -> Positions:
        """The periods whose season does not follow that of the period before, as after a holiday."""
        steps = np.diff([] if self.phases is None else self.phases)
        return np.flatnonzero((steps - 1) % self.seasons) + 1

    def season_numbers(self, length: int) -> Positions:
        """The season of periods 0 to `length` − 1, counting from 0 at the first."""
        known = np.zeros(1, np.intp) if self.phases is None else self.phases[:length] - self.phases[0]
        return np.append(known, known[-1] + np.arange(1, length - len(known) + 1)) % self.seasons

    def matrix(self, length: int) -> Floats:
        """A column per term, in the order of `columns`, for periods 0 to `length` − 1."""
        time = np.arange(length)
        columns: list[np.ndarray] = [time**power for power in range(self.degree + 1)]
        columns += [time >= start for start in self.breaks]
        if self.seasons > 1:
            columns += list(self.season_numbers(length) == np.arange(1, self.seasons)[:, None])
        columns += [np.maximum(time - start + 1, 0) for start in self.slope_breaks]
        columns += [interpolated(values) for values in self.regressors.values]
        return np.array(columns, dtype=float).reshape(-1, length).T

    @property
    def columns(self) -> dict[str, slice]:
        """The name of each kind of term that is present, and its columns of `matrix`."""
        counts = {
            "intercept": int(self.degree >= 0),
            "slope": int(self.degree >= 1),
            "curvature": int(self.degree >= 2),
            "shift": len(self.breaks),
            "season": self.seasons - 1,
            "slope_shift": len(self.slope_breaks),
            "coefficient": len(self.regressors.names),
        }
        stops = np.cumsum(list(counts.values())).tolist()
        return {
            name: slice(stop - size, stop) for (name, size), stop in zip(counts.items(), stops, strict=True) if size
        }

    def filtered(self, length: int, order: int) -> Floats:
        """The terms of an autoregression on periods `order` to `length` − 1, as linearly independent columns.

        Filtering a term by the AR polynomial brings in its lags. For a shift, those are a pulse in each of the first
        `order` periods of the new regime (Perron 1989); a change of slope leaves a shift and such pulses. The lags of
        seasonal dummies are new columns only where the seasons slip.
        """
        matrix = self.matrix(length)
        if not (self.irregular or len(self.slips)):
            return matrix[order:]
        time = np.arange(order, length)[:, None]
        pulses = {start + lag for start in self.breaks for lag in range(order)}
        pulses |= {start + lag for start in self.slope_breaks for lag in range(order - 1)}
        seasons = self.columns["season"] if len(self.slips) else slice(0)
        further = np.hstack([matrix[:, self.columns.get("coefficient", slice(0))], matrix[:, seasons]])
        lagged = [further[order - lag : length - lag] for lag in range(1, order + 1)]
        terms = np.column_stack([matrix[order:], time >= self.slope_breaks, time == sorted(pulses), *lagged])
        # A regime no longer than the order is all pulses, and one may end before the regression starts.
        return terms[:, independent(terms)]

    def of_changes(self) -> "Terms":
        """The terms of the first differences, with a constant, and without the pulse that each shift leaves."""
        regressors = replace(self.regressors, values=np.diff(self.regressors.values))
        phases = None if self.phases is None else self.phases[1:]
        trend, shifts = TRENDS[max(self.degree - 1, 0)], tuple(at - 1 for at in self.slope_breaks)
        return Terms(trend, shifts, self.seasons, regressors=regressors, phases=phases)

    def backwards(self, length: int) -> "Terms":
        """Terms that span the same columns when time runs the other way."""
        breaks = tuple(length - at for at in reversed(self.breaks))
        slope_breaks = tuple(length - at + 1 for at in reversed(self.slope_breaks))
        regressors = replace(self.regressors, values=self.regressors.values[:, ::-1])
        phases = None if self.phases is None else -self.phases[::-1]
        return replace(self, breaks=breaks, slope_breaks=slope_breaks, regressors=regressors, phases=phases)

    def keeping(self, columns: Collection[int]) -> "Terms":
        """The terms with only those breaks and regressors that are among these columns of `matrix`."""

        def kept(kind: str) -> list[int]:
            own = self.columns.get(kind, slice(0, 0))
            return [column - own.start for column in range(own.start, own.stop) if column in columns]

        names, further = self.regressors.names, kept("coefficient")
        return replace(
            self,
            breaks=tuple(self.breaks[at] for at in kept("shift")),
            slope_breaks=tuple(self.slope_breaks[at] for at in kept("slope_shift")),
            regressors=Regressors(tuple(names[at] for at in further), self.regressors.values[further]),
        )

    def part(self, start: int, stop: int) -> "Terms":
        """The terms of the periods from `start` up to `stop`."""
        breaks = tuple(at - start for at in self.breaks if start < at < stop)
        slope_breaks = tuple(at - start for at in self.slope_breaks if start + 1 < at < stop)
        regressors = replace(self.regressors, values=self.regressors.values[:, start:stop])
        phases = None if self.phases is None else self.phases[start:stop]
        return replace(self, breaks=breaks, slope_breaks=slope_breaks, regressors=regressors, phases=phases)


def independent(columns: Floats) -> list[int]:
    """Positions of the columns that do not lie in the span of those before them."""
    basis, kept = np.empty(columns.shape[::-1]), list[int]()
    for position, column in enumerate(columns.T):
        if not (largest := np.abs(column).max(initial=0)):
            continue
        rest, before = column / largest, basis[: len(kept)]
        whole = np.linalg.norm(rest)
        for _ in range(2):  # one pass leaves too much behind when the columns are nearly dependent
            rest = rest - (before @ rest) @ before
        if (size := np.linalg.norm(rest)) > 1e-8 * whole:
            basis[len(kept)] = rest / size
            kept.append(position)
    return kept
