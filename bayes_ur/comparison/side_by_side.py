"""Several intervals for one series, side by side."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from bayes_ur.comparison import guidance, latex, layout
from bayes_ur.comparison.method import Methods
from bayes_ur.comparison.notes import attributed
from bayes_ur.comparison.plan import Plan
from bayes_ur.comparison.records import Tabular, interval_record
from bayes_ur.core.checks import check_choice
from bayes_ur.core.door import make_sample
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, warn_of
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.sample import Order, Sample
from bayes_ur.core.version import __version__
from bayes_ur.frequentist.screens.explosive import beyond_unit_root
from bayes_ur.frequentist.screens.residual_checks import ResidualChecks, check_residuals
from bayes_ur.render.exports import intervals_dataset
from bayes_ur.render.tables import Block

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

    from bayes_ur.models.posterior.result import Posterior


def compare(
    y: Any,
    *,
    methods: Methods = None,
    order: Order = None,
    trend: str = "c",
    level: float = 0.95,
    seed: int | None = None,
    breaks: Any = None,
    seasonal: bool | int = False,
) -> "Comparison":
    """Bayesian and classical intervals for ρ, the sum of the AR coefficients of the series `y`.

    - `methods`: names, or `Method`s with options, or "all". By default "bayes", "bayes_gaussian", "rlrt", "chr",
      "aligned_wilcoxon" and "grid_bootstrap". One that cannot run leaves a failed row, and the others carry on.
    - `order`: the AR order in levels, or "aic", "bic" or "maic". By default BIC's choice, but at least 3.
    - `trend`: "c" for a constant, "ct" for a constant and a linear trend.
    - `level`: the intervals' probability, from 0.5 to 0.999.
    - `seed`: the same seed gives the same numbers, here and in `interval` and `fit`. By default fresh, and recorded.
    - `breaks`: dates at which the mean shifts, each the first period of the new regime.
    - `seasonal`: True for quarterly or monthly dummies, or the length of the cycle.

    >>> import bayes_ur as bu
    >>> gnp = bu.datasets.nelson_plosser()["real_gnp"]
    >>> table = bu.compare(gnp, methods=["rlrt", "chr"], order=2, trend="ct")
    >>> table["rlrt"].format_pieces(), 1 in table["rlrt"]
    ('[0.757, 1]', True)
    """
    plan = Plan.checked(methods, level, seed)
    result = compare_sample(make_sample(y, order=order, trend=trend, breaks=breaks, seasonal=seasonal), plan)
    warn_of(result.notes)
    return result


def compare_sample(sample: Sample, plan: Plan) -> "Comparison":
    """The comparison of a checked sample. It warns of nothing."""
    results = {method.label: plan.attempt(method, sample) for method in plan.methods}
    intervals = {label: interval for label, (interval, _) in results.items()}
    posteriors = {label: posterior for label, (_, posterior) in results.items() if posterior is not None}
    return Comparison(intervals, posteriors, sample, plan, tuple(beyond_unit_root(sample)))


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Tabular, Mapping[str, Interval]):
    """The intervals of one series. It is a mapping from each method's label to its `Interval`.

    `posteriors` holds the `Posterior` behind each credible interval, under the same label.
    """

    intervals: Mapping[str, Interval]
    posteriors: Mapping[str, "Posterior"]
    _sample: Sample
    _plan: Plan
    _beyond: tuple[str, ...]  # doubts that the series is explosive or twice integrated

    def __getitem__(self, label: str) -> Interval:
        if label not in self.intervals:
            raise KeyError(f"{label!r} is not in this comparison, which has {', '.join(self.intervals)}.")
        return self.intervals[label]

    def __iter__(self) -> Iterator[str]:
        return iter(self.intervals)

    def __len__(self) -> int:
        return len(self.intervals)

    @property
    def series(self) -> str:
        """The series' name."""
        return self._sample.name

    @property
    def n(self) -> int:
        """The series' length."""
        return self._sample.n

    @property
    def start(self) -> str:
        """Its first date."""
        return self._sample.label(0)

    @property
    def end(self) -> str:
        """Its last date."""
        return self._sample.label(-1)

    @property
    def order(self) -> int:
        """The AR order that all methods used."""
        return self._sample.order

    @property
    def trend(self) -> str:
        """The trend terms, "c" or "ct"."""
        return self._sample.trend

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Every note on the series and on its intervals, each once. A method's own names it."""
        sources: dict[str, list[str]] = {}
        for label, interval in self.items():
            for note in interval.notes:
                if note not in self._series_notes:
                    sources.setdefault(note, []).append(label)
        return (*self._series_notes, *(attributed(note, labels) for note, labels in sources.items()))

    @property
    def _series_notes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self._sample.notes, *self._beyond)))

    @property
    def _doubtful(self) -> bool:
        """Whether there is a doubt about the series, or about an interval that the reading rests on."""
        notes = (*self._series_notes, *(note for interval in guidance.valid(self) for note in interval.notes))
        return any(isinstance(note, Doubt) for note in notes)

    @cached_property
    def checks(self) -> ResidualChecks:
        """Tests of the residuals for heavy tails, skewness, volatility clustering, autocorrelation and outliers."""
        return check_residuals(self._sample)

    @property
    def reading(self) -> str:
        """What the intervals say, in a sentence or two."""
        return guidance.reading(self)

    @property
    def guidance(self) -> tuple[str, ...]:
        """Which intervals the residuals favour or undermine, and why the methods may disagree."""
        return (*guidance.advice(self), *guidance.disagreements(self))

    def plot(self) -> "Figure":
        """The posteriors of ρ over a forest of the intervals, with the unit root marked."""
        from bayes_ur.plots.forest import forest

        densities = {label: posterior.density("rho") for label, posterior in self.posteriors.items()}
        return forest(list(self.values()), densities, title=self._sample.describe())

    def to_dict(self) -> dict[str, Any]:
        """The comparison as plain data."""
        checks, label = self.checks, self._sample.label
        return self._record() | {
            "reading": self.reading,
            "guidance": list(self.guidance),
            "checks": asdict(checks) | {
                "found": list(checks.found),
                "additive_outliers": [label(position) for position in checks.additive_outliers],
                "large_shocks": [label(position) for position in checks.large_shocks],
            },
            "posteriors": {
                name: {
                    "nu": asdict(posterior.tail_weight(self.level)) if posterior.likelihood == "student_t" else None,
                    "diagnostics": asdict(posterior.diagnostics),
                }
                for name, posterior in self.posteriors.items()
            },
        }  # fmt: skip

    def to_records(self) -> list[dict[str, Any]]:
        """`to_dict()` in a list, as under "results" in the command's JSON."""
        return [self.to_dict()]

    def _records(self) -> list[dict[str, Any]]:
        return [self._record()]

    def _record(self) -> dict[str, Any]:
        names = ("series", "n", "start", "end", "order", "trend", "level", "seed")
        return {name: getattr(self, name) for name in names} | {
            "breaks": [self._sample.label(position) for position in self._sample.terms.breaks],
            "seasons": self._sample.terms.seasons,
            "status": "ok",
            "notes": list(map(str, self.notes)),
            "intervals": [interval_record(interval, self._series_notes) for interval in self.values()],
        }

    def to_datatree(self, posterior: str | None = None) -> "xr.DataTree":
        """A posterior's ArviZ groups, and a group `intervals` with every method along the dimension `method`.

        `posterior` is the label of a Bayesian method: by default the first. Without any, `intervals` stands alone.
        """
        import xarray as xr

        if posterior is not None and not self.posteriors:
            raise InputError("This comparison has no posterior. Add a Bayesian method, such as 'bayes'.")
        if posterior is not None:
            check_choice("posterior", posterior, self.posteriors)
        label = next(iter(self.posteriors), "") if posterior is None else posterior
        tree = self.posteriors[label].idata.copy() if self.posteriors else xr.DataTree()
        record = self._record()
        attrs = {name: value for name, value in record.items() if isinstance(value, str | int | float)}
        attrs |= {"breaks": ", ".join(record["breaks"]), "posterior": label, "bayes_ur_version": __version__}
        tree["intervals"] = xr.DataTree(intervals_dataset(list(self.values()), attrs))
        return tree

    def _blocks(self, width: int | None) -> list[Block]:
        return layout.comparison(self, width)

    def _latex(self) -> str:
        return latex.comparison(self)
