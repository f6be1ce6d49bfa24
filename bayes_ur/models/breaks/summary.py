"""What the draws say about the breaks: their number, dates and sizes, and what becomes of ρ."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_level
from bayes_ur.core.dates.index import label
from bayes_ur.core.notes import listed
from bayes_ur.core.records.interval import Estimate, format_probability, format_rho, percent
from bayes_ur.core.sample import Sample
from bayes_ur.models.breaks.draws import NamedDraws, break_means, flattened
from bayes_ur.models.density import band, highest_density
from bayes_ur.render.result import Result, View
from bayes_ur.render.tables import Block, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FEWEST_DRAWS = 50  # from which an interval is given
_MEAN_CELLS = 2_000_000  # draws times periods
_LIKELY = 0.9
_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_SIZES = {"break_shift": "shift", "break_slope": "slope_shift"}
_HEADINGS = {"shift": "shift", "slope_shift": "change of slope"}
_ENDS = ("", "_lower", "_upper")


@dataclass(frozen=True, eq=False, repr=False)
class Breaks(Result):
    """The breaks of a series. A break's date is the first period of the new regime.

    `count` is the probability of 0, 1, … breaks, and `dates` that of a new regime starting in each period.

    `likeliest` has a row for each break, given the likeliest count other than none: its `date` with a credible range,
    the `probability` of that very date, and its `shift` (under a trend also its `slope_shift`, per period) in the
    units of the series. `fitted` is the mean by date, without any seasonal pattern.

    `rho_without` and `rho_with` are ρ given no break and given at least one. Either is None if too few draws have it.
    Estimates are medians, and intervals have the probability `level`.
    """

    count: pd.Series
    dates: pd.Series
    likeliest: pd.DataFrame
    fitted: pd.DataFrame
    rho_without: Estimate | None
    rho_with: Estimate | None
    level: float
    _sample: Sample

    @property
    def probability(self) -> float:
        """The probability of at least one break."""
        return float(self.count.iloc[1:].sum())

    def describe(self) -> str:
        """The finding in a few sentences."""
        chance, count = self.probability, len(self.likeliest)
        verdict = "is likely" if chance >= _LIKELY else "is unlikely" if chance <= 1 - _LIKELY else "is possible"
        finding = f"A break {verdict} (probability {format_probability(chance)})"
        if chance >= 0.5:
            dates = listed(self.likeliest["date"].map(_text).tolist(), most=count)
            finding += f": most probably {_breaks(count)}, at {dates}"
        given = {"Without a break": self.rho_without, "With breaks": self.rho_with}
        rhos = [
            f"{words}, ρ is {format_rho(rho.estimate)} [{format_rho(rho.lower)}, {format_rho(rho.upper)}]."
            for words, rho in given.items()
            if rho
        ]
        return " ".join([f"{finding}.", *rhos])

    def view(self) -> View:
        """What it shows of itself. This is for the package's own use, and may change."""
        rows = [[str(count), format_probability(probability)] for count, probability in self.count.items()]
        counts = Table(["breaks", "probability"], rows, ["breaks", "probability"], caption="The number of breaks")
        blocks: list[Block] = [self.describe(), counts]
        if len(self.likeliest):
            blocks.append(self._table())
        figures = {"The series, its fitted mean, and the probability of a break at each date": self.plot}
        return View("Breaks", self._sample.describe(), blocks, figures=figures)

    def _table(self) -> Table:
        sizes = {name: words for name, words in _HEADINGS.items() if name in self.likeliest}
        rows = [
            [
                _text(row["date"]),
                " to ".join(dict.fromkeys(_text(row[f"date{end}"]) for end in _ENDS[1:])),
                *("{} [{}, {}]".format(*_figures([row[name + end] for end in _ENDS])) for name in sizes),
            ]
            for row in self.likeliest.to_dict("records")
        ]
        key = (
            f"These hold given {_breaks(len(rows))}, with {percent(self.level)} ranges. A date is the first period of "
            "the new regime, and sizes are in the units of the series."
        )
        return Table(["date", "range", *sizes.values()], rows, list(sizes.values()), [key], "The likeliest breaks")

    def to_frame(self) -> pd.DataFrame:
        """A row for each date: the `probability` of a break, the `value` of the series, and its fitted mean."""
        columns = {"date": self._labels(), "probability": self.dates.to_numpy(), "value": self._sample.values}
        means = {f"mean{end}": values for end, values in zip(_ENDS, self.fitted.to_numpy().T, strict=True)}
        return pd.DataFrame(columns | means)

    def to_dict(self) -> dict[str, Any]:
        """The summary as plain data, with dates as text. Dates that no draw has are left out of "dates"."""
        dated = {f"date{end}": self.likeliest[f"date{end}"].map(_text) for end in _ENDS}
        return {
            "level": self.level,
            "probability": self.probability,
            "count": self.count.tolist(),
            "dates": {date: chance for date, chance in zip(self._labels(), self.dates.tolist(), strict=True) if chance},
            "likeliest": self.likeliest.assign(**dated).reset_index().to_dict("records"),
            "rho_without": asdict(self.rho_without) if self.rho_without else None,
            "rho_with": asdict(self.rho_with) if self.rho_with else None,
        }

    def plot(self) -> "Figure":
        """The series with its fitted mean and a band, over the probability of a break at each date."""
        from bayes_ur.plots.breaks import plot_breaks

        return plot_breaks(self._sample, self.fitted, self.dates.to_numpy(), self.level, self.describe())

    def _labels(self) -> list[str]:
        return [self._sample.label(position) for position in range(self._sample.length)]


def summarise_breaks(sample: Sample, draws: NamedDraws, level: float = 0.95) -> Breaks:
    """The summary of the draws that `sample_breaks` gave for this sample."""
    level, flat = check_level(level), flattened(draws)
    counts, positions, rho = flat["break_count"], flat["break_position"], 1 - (1 - flat["pacf"]).prod(axis=1)
    count = np.bincount(counts, minlength=positions.shape[1] + 1) / len(counts)
    dates = np.bincount(positions.ravel(), minlength=sample.length + 1)[:-1] / len(counts)
    shares = [0.5, (1 - level) / 2, (1 + level) / 2]
    return Breaks(
        pd.Series(count, pd.RangeIndex(len(count), name="breaks"), name="probability"),
        pd.Series(dates, sample.index, name="probability"),
        _likeliest(sample, flat, 1 + int(count[1:].argmax()), dates, shares),
        _fitted(sample, flattened(draws, max(_MEAN_CELLS // sample.length, 200)), level),
        _rho("ρ without a break", flat.get("rho_without_breaks", rho[counts == 0]), level),
        _rho("ρ with breaks", rho[counts > 0], level),
        level,
        sample,
    )


def _likeliest(
    sample: Sample, draws: NamedDraws, count: int, probabilities: Floats, shares: list[float]
) -> pd.DataFrame:
    chosen, sizes = draws["break_count"] == count, [name for name in _SIZES if name in draws]
    positions, rows = draws["break_position"][chosen, :count], []
    if len(positions):
        # Each break's own likeliest date will not do: a clear one may be first in some draws and second in others.
        best = positions[np.log(probabilities[positions]).sum(axis=1).argmax()]
        for k, date in enumerate(best):
            first, last = np.quantile(positions[:, k], shares[1:], method="inverted_cdf")
            figures = [np.quantile(draws[name][chosen, k], shares) * sample.scale for name in sizes]
            dated = sample.index[[date, min(first, date), max(last, date)]]
            rows.append([*dated, probabilities[date], *np.concatenate(figures)])
    columns = [
        *(f"date{end}" for end in _ENDS),
        "probability",
        *(_SIZES[name] + end for name in sizes for end in _ENDS),
    ]
    return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="break"), columns)


def _fitted(sample: Sample, draws: NamedDraws, level: float) -> pd.DataFrame:
    matrix = sample.terms.matrix(sample.length)
    matrix[:, sample.terms.columns.get("season", slice(0))] = 1 / sample.terms.seasons
    means = draws["terms"] @ matrix.T + break_means(draws, range(sample.length))
    return band((means * sample.scale + matrix @ sample.removed).T, level, sample.index)


def _rho(quantity: str, draws: Floats, level: float) -> Estimate | None:
    if len(draws) < _FEWEST_DRAWS:
        return None
    return Estimate(quantity, float(np.median(draws)), *highest_density(draws, level, upper=1.0), level)


def _breaks(count: int) -> str:
    return f"{_NUMBERS[count] if count < len(_NUMBERS) else count} break{'s' * (count != 1)}"


def _figures(values: list[float]) -> list[str]:
    """An estimate and its ends, to the decimal place that gives the interval's length three digits."""
    digits = 2 - int(np.floor(np.log10(values[2] - values[1] or abs(values[0]) or 1)))
    return [f"{value:,.{max(digits, 0)}f}" if -7 < digits < 7 else f"{value:.3g}" for value in values]


def _text(date: object) -> str:
    return label(pd.Index([date]), 0)
