"""A screen for breaks that were left out, which make a series look more persistent than it is.

It weighs an AR(1) with up to three breaks against one without, under the priors of `breaks="auto"`. The breaks are
added one at a time, each by a scan of every date, for a grid of ρ at once. Whatever else passes for a break is given
the benefit of the doubt: large shocks and volatile spells get less weight, and further lags and a trend may compete.
"""

import math
from typing import NamedTuple

import numpy as np

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.notes import Doubt, listed
from bayes_ur.core.regression import complete_rows, triangular_factor
from bayes_ur.core.sample import Sample, per_sample

_FEWEST = 30  # observations
_MOST_BREAKS, _SHORTEST_REGIME, _SHIFT_SD, _SLOPE_SD = 3, 0.1, 5.0, 0.5
_TREND_SD = 0.1  # of the rival trend's slope, in units of σ
_LARGE_SHOCK = 3.0  # standard deviations
_VOLATILE = 1.5  # times the usual variance
_LAGS = 4
# Log odds that at most one random walk in fifty passes. A bent trend imitates one far better than steps do.
_THRESHOLDS = {"c": 1.0, "ct": 2.5, "ctt": 2.5}


class BreakOdds(NamedTuple):
    """The log odds of any break against none, and the positions of the likeliest."""

    log_odds: float
    positions: tuple[int, ...]


@per_sample
def break_doubts(sample: Sample) -> tuple[Doubt, ...]:
    """A doubt that says where the series breaks, if it clearly does and no search for breaks was asked for."""
    if sample.terms.unknown_breaks or not (dates := [sample.label(position) for position in likely_breaks(sample)]):
        return ()
    again = " again" * bool(sample.terms.breaks or sample.terms.slope_breaks)
    text = (
        f"The {'level' if sample.trend == 'c' else 'level or slope'} of {sample.name} seems to change{again} around "
        f"{listed(dates)}. A break that is left out pushes ρ towards 1."
    )
    return (Doubt(text, "likely_break", sample.name, dates=dates),)


def likely_breaks(sample: Sample) -> tuple[int, ...]:
    """The positions of the breaks, if the odds for them are clear."""
    if sample.n < _FEWEST or sample.trend == "n":
        return ()
    with np.errstate(all="ignore"):  # a series that a step fits exactly has no odds, and the methods say what is wrong
        found = search(sample)
    return found.positions if found.log_odds > _THRESHOLDS[sample.trend] else ()


def search(sample: Sample) -> BreakOdds:
    """Weigh the breaks. Only the best earlier breaks are kept at each step, so the odds err on the low side."""
    times = np.flatnonzero(sample.observed)
    y, n, rows = sample.standardised[times], sample.n, np.arange(len(times))
    slope = float(y[1:] @ y[:-1] / (y[:-1] @ y[:-1]))
    rho, log_prior = _grid(slope, n)
    fit = _Fit(y, times, rho, _weights(y, slope))
    for column in sample.terms.matrix(sample.length)[times].T:
        fit.add(column / np.abs(column).max(), math.inf)
    without = np.logaddexp.reduce(log_prior + fit.log_likelihood())
    if sample.trend == "c":
        without = np.logaddexp(without, np.logaddexp.reduce(log_prior + fit.with_trend()) - 1)
    without += _for_lags(sample, fit.deviations(int(np.argmax(log_prior + fit.log_likelihood()))))

    regime, bends = math.ceil(_SHORTEST_REGIME * sample.length), sample.terms.degree > 0
    free = np.tile((times >= regime) & (times <= sample.length - regime), (len(rho), 1))
    starts, findings = np.empty((len(rho), 0), dtype=int), []
    for count in range(1, _MOST_BREAKS + 1):
        logs = np.where(free, log_prior[:, None] + fit.with_break(bends), -np.inf)
        best, top = logs.argmax(axis=1), logs.max()
        if not np.isfinite(top):
            break
        starts = np.column_stack([starts, times[best]])
        free &= np.abs(times - times[best, None]) >= regime
        fit.add(1.0 * (rows >= best[:, None]), _SHIFT_SD)
        if bends:
            fit.add(np.maximum(times - times[best, None] + 1.0, 0), _SLOPE_SD)
        sets = 2**count * math.comb(sample.length - (count + 1) * regime + count, count)
        at = int(logs.max(axis=1).argmax())
        total = top + math.log(np.exp(logs - top).sum()) - math.log(sets) + _for_lags(sample, fit.deviations(at))
        findings.append(BreakOdds(float(total - without), tuple(sorted(starts[at].tolist()))))
    odds = np.logaddexp.reduce([finding.log_odds for finding in findings])
    return BreakOdds(float(odds), max(findings).positions if findings else ())


def _grid(slope: float, n: int) -> tuple[Floats, Floats]:
    """Values of ρ, close together around the least-squares one, and the log prior mass that each stands for."""
    # In the angle arccos ρ, the standard error is about 1/√n everywhere.
    error, centre = 1 / math.sqrt(n), math.acos(min(max(slope, -1), 1))
    near = centre + 1.5 * error * np.arange(-3, 5)
    beyond = np.linspace(near[-1], max(near[-1], 1.8), 5)[1:]
    angles = np.unique(np.clip(np.append(near, beyond), 0.4 * error, np.pi - error))
    widths, sines = np.minimum(np.gradient(angles), 2.5 * error), np.sin(angles)
    return np.cos(angles), np.log(widths * sines / np.sqrt(sines**2 + 10 / n))


def _weights(y: Floats, slope: float) -> Floats:
    """Each shock's precision: lower in a volatile spell, and for a shock that is large even there."""
    shocks = y[1:] - slope * y[:-1]
    squares = (shocks - np.median(shocks)) ** 2
    usual = max(np.median(squares) / 0.455, np.sqrt(squares).mean() ** 2)
    totals, reach = np.append(0, np.minimum(squares, 25 * usual).cumsum()), max(len(y) // 10, 6)
    first, stop = (np.clip(np.arange(len(squares)) + shift, 0, len(squares)) for shift in (-reach, reach + 1))
    local = np.maximum((totals[stop] - totals[first]) / (stop - first) / _VOLATILE, usual)
    weights = usual / np.maximum(local, (squares / _LARGE_SHOCK**2) ** 2 / local)
    return np.append(weights[0], weights)


def _for_lags(sample: Sample, deviations: Floats) -> float:
    """The log of what further lags would add to the likelihood of an AR(1), with Schwarz's penalty for each."""
    u, order = np.full(sample.length, np.nan), min(max(sample.order, _LAGS), sample.n // 8)
    u[sample.observed] = deviations
    rows = complete_rows(u, order)
    if len(rows) < 3 * (order + 2):
        return 0.0
    lagged = np.column_stack([np.ones(len(rows)), u[rows[:, None] - np.arange(1, order + 1)], u[rows]])
    squares = np.cumsum(triangular_factor(lagged)[::-1, -1] ** 2)[::-1][2:]
    gains = len(rows) / 2 * np.log(squares[0] / squares) - np.arange(order) * math.log(len(rows)) / 2
    return float(np.logaddexp.reduce(gains))


class _Fit:
    """A regression with AR(1) errors, a row for each ρ, to which columns are added.

    Q is the errors' precision with the columns so far integrated out: a tridiagonal matrix, less an outer product for
    each of them. Its products with the step and the ramp at every date are then sums from the end of the series.
    """

    def __init__(self, y: Floats, times: Positions, rho: Floats, weights: Floats) -> None:
        self._y, self._times, self._freedom = y, times, len(y)
        self._decay = np.column_stack([np.zeros(len(rho)), rho[:, None] ** np.diff(times)])  # across gaps too
        self._precision = weights * (1 - rho[:, None] ** 2) / (1 - self._decay**2)
        self._log_volume = -np.log(self._precision).sum(axis=1)
        self._taken: list[Floats] = []
        self._residual = self._apply(y)  # Q·y
        # Whitened, a step that began earlier is `level`, and such a ramp `climb` less `level` times its origin.
        level, origin = 1 - self._decay, times - 1.0
        climb = times - self._decay * np.append(0, times[:-1])
        levels, both, climbs = (
            _from_end(terms) - terms
            for terms in (self._precision * a * b for a, b in ((level, level), (level, climb), (climb, climb)))
        )
        self._steps = self._precision + levels
        self._mixed = self._precision + both - origin * levels
        self._ramps = self._precision + climbs - origin * (2 * both - origin * levels)

    def add(self, column: Floats, sd: float) -> None:
        """Integrate out a column, whose coefficient has the prior standard deviation `sd`·σ, which may be infinite."""
        image = self._apply(column)
        pivot = (image * column).sum(axis=1) + 1 / sd**2
        self._taken.append(unit := image / np.sqrt(pivot)[:, None])
        self._residual -= unit * (unit @ self._y)[:, None]
        self._log_volume += np.log(pivot * (sd**2 if sd < math.inf else 1))
        self._freedom -= sd == math.inf
        on_step, on_ramp = self._products(unit)
        self._steps -= on_step**2
        self._mixed -= on_step * on_ramp
        self._ramps -= on_ramp**2

    def log_likelihood(self) -> Floats:
        """The log likelihood for each ρ."""
        return self._logs(np.zeros((1, 1)), np.ones((1, 1)))[:, 0]

    def with_trend(self) -> Floats:
        """The same with a linear trend, which is the ramp at the first date."""
        pivot = self._ramps[:, :1] + 1 / _TREND_SD**2
        return self._logs(self._products(self._residual)[1][:, :1] ** 2 / pivot, pivot * _TREND_SD**2)[:, 0]

    def with_break(self, bends: bool) -> Floats:
        """The same with a further break at each date."""
        (on_step, on_ramp), pivot = self._products(self._residual), self._steps + 1 / _SHIFT_SD**2
        gain, volume = on_step**2 / pivot, pivot * _SHIFT_SD**2
        if bends:
            second = self._ramps + 1 / _SLOPE_SD**2 - self._mixed**2 / pivot
            gain, volume = (
                gain + (on_ramp - self._mixed * on_step / pivot) ** 2 / second,
                volume * second * _SLOPE_SD**2,
            )
        return self._logs(gain, volume)

    def deviations(self, row: int) -> Floats:
        """The series less its fitted mean at one ρ: the errors' precision times it is Q·y."""
        from scipy.linalg import solve_banded

        decay, ones = -self._decay[row], np.ones(len(self._y))
        shocks = solve_banded((0, 1), [decay, ones], self._residual[row], check_finite=False) / self._precision[row]
        return solve_banded((1, 0), [ones, np.roll(decay, -1)], shocks, check_finite=False)

    def _logs(self, gain: Floats, volume: Floats) -> Floats:
        squares = (self._residual @ self._y)[:, None] - gain
        return -0.5 * (self._log_volume[:, None] + np.log(volume) + self._freedom * np.log(squares))

    def _apply(self, column: Floats) -> Floats:
        image = self._precision * (column - self._decay * np.roll(column, 1, axis=-1))
        image[:, :-1] -= self._decay[:, 1:] * image[:, 1:]
        for unit in self._taken:
            image -= unit * (unit * column).sum(axis=1, keepdims=True)
        return image

    def _products(self, image: Floats) -> tuple[Floats, Floats]:
        on_step = _from_end(image)
        return on_step, _from_end(image * self._times) - (self._times - 1) * on_step


def _from_end(values: Floats) -> Floats:
    return values[:, ::-1].cumsum(axis=1)[:, ::-1]
