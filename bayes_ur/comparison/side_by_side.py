"""Several intervals for one series, side by side."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

import pandas as pd

from bayes_ur.advice.answer import answer
from bayes_ur.comparison import records
from bayes_ur.comparison.method import Methods
from bayes_ur.comparison.options import IntervalOptions
from bayes_ur.comparison.outcomes import Compared
from bayes_ur.comparison.plan import Plan
from bayes_ur.comparison.table import IntervalTable
from bayes_ur.comparison.views import explanation, latex, text
from bayes_ur.core.checks import check_choice
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import warn_of
from bayes_ur.core.options import DataOptions, pick, takes
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples.door import make_sample
from bayes_ur.core.version import __version__
from bayes_ur.frequentist.screens.residual_checks import ResidualChecks
from bayes_ur.render.exports import deliver, intervals_dataset
from bayes_ur.render.files import PathLike
from bayes_ur.render.result import View
from bayes_ur.render.tables import as_text

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

    from bayes_ur.models.posterior.result import Posterior


@takes(IntervalOptions)
def compare(y: Any, *, methods: Methods = None, **options: Unpack[IntervalOptions]) -> "Comparison":
    """Bayesian and classical intervals for ρ, the sum of the AR coefficients of a series.

    Parameters
    ----------
    y
        The series: a pandas Series, an array or the like.
    methods
        Names, `Method`s with options, a dictionary such as `{"chr": {"covariance": "hc3"}}`, or "all". By default
        "bayes", "bayes_gaussian", "rlrt", "chr", "aligned_wilcoxon", "grid_bootstrap" and "bayes_robust". One that
        cannot run leaves a failed row, and the others carry on.

    Returns
    -------
    Comparison
        A mapping from each method's label to its `Interval`.

    Examples
    --------
    >>> import bayes_ur as bu
    >>> gnp = bu.datasets.nelson_plosser()["real_gnp"]
    >>> table = bu.compare(gnp, methods=["rlrt", "chr"], order=2, trend="ct")
    >>> table["rlrt"].format_pieces(), 1 in table["rlrt"]
    ('[0.757, 1]', True)
    """
    plan, sample = Plan.checked(methods, options), make_sample(y, **pick(DataOptions, options))
    result = Comparison(replace(compare_sample(sample, plan), missing=options.get("missing")))
    warn_of(result.notes)
    return result


def compare_sample(sample: Sample, plan: Plan) -> Compared:
    """The comparison of a checked sample. It warns of nothing."""
    return Compared.of(sample, plan, [plan.attempt(method, sample) for method in plan.methods])


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(IntervalTable[Compared], Mapping[str, Interval]):
    """The intervals of one series. It is a mapping from each method's label to its `Interval`."""

    @cached_property
    def intervals(self) -> Mapping[str, Interval]:
        """Each method's interval, under its label."""
        return {row.label: row.interval for row in self.outcome.rows}

    @cached_property
    def posteriors(self) -> Mapping[str, "Posterior"]:
        """The `Posterior` behind each credible interval, under the same label."""
        return {row.label: row.posterior for row in self.outcome.rows if row.posterior}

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
        return self.outcome.sample.name

    @property
    def n(self) -> int:
        """The number of its observed values."""
        return self.outcome.sample.n

    @property
    def start(self) -> str:
        """Its first date."""
        return self.outcome.sample.label(0)

    @property
    def end(self) -> str:
        """Its last date."""
        return self.outcome.sample.label(-1)

    @property
    def order(self) -> int:
        """The AR order that all methods used."""
        return self.outcome.sample.order

    @property
    def trend(self) -> str:
        """The trend terms: "c", "ct" or "ctt"."""
        return self.outcome.sample.trend

    @property
    def checks(self) -> ResidualChecks:
        """Tests of the residuals for heavy tails, skewness, volatility clustering, autocorrelation and outliers."""
        return self.outcome.checks

    @property
    def recommended(self) -> Interval:
        """The interval to report, with its `half_life`. Its notes say what widened it, and which doubts bear on it.

        It is the robust posterior's, widened after skew, a calm spell or a lasting bend. Without a sound robust
        posterior, it is that of the best sound method.
        """
        return self.outcome.recommended

    @property
    def lead(self) -> str | None:
        """The label of the row that the recommended interval rests on, or None if no row is sound."""
        return self.outcome.lead.label if self.outcome.lead else None

    @property
    def reading(self) -> str:
        """The recommended interval in words, with its verdict on a unit root and its half-life."""
        return " ".join(answer(self.recommended, self.outcome.sample))

    @property
    def guidance(self) -> tuple[str, ...]:
        """Why that row leads, what the residuals show, and why the methods may disagree."""
        return explanation.paragraphs(self.outcome)

    def explain(self) -> str:
        """The printed comparison, with the `guidance` and every note under its table."""
        return as_text(text.comparison(self.outcome, explain=True).page())

    def plot(self) -> "Figure":
        """The posteriors of ρ over a forest of the intervals, with the recommended one first."""
        from bayes_ur.plots.forest import forest

        densities = {label: posterior.density("rho") for label, posterior in self.posteriors.items()}
        first = self.recommended if self.outcome.summarises else None
        return forest(list(self.values()), densities, first, title=self.outcome.sample.describe())

    def to_dict(self) -> dict[str, Any]:
        """The comparison as plain data."""
        return records.full(self.outcome)

    def to_records(self) -> list[dict[str, Any]]:
        """`to_dict()` in a list, as under "results" in the command's JSON."""
        return [self.to_dict()]

    def to_frame(self) -> pd.DataFrame:
        """A tidy table, with a row for each interval."""
        return records.tidy([records.brief(self.outcome)])

    def to_latex(self, path: PathLike | None = None) -> str:
        """LaTeX tables that need only the booktabs package, which are also written to `path` if one is given."""
        return deliver(latex.comparison(self.outcome), path)

    def to_datatree(self, posterior: str | None = None) -> "xr.DataTree":
        """A posterior's ArviZ groups, and a group `intervals` with every method along the dimension `method`.

        `posterior` is the label of a Bayesian method: by default the first. Without any, `intervals` stands alone.
        The recommended interval is among that group's attributes.
        """
        import xarray as xr

        if posterior is not None and not self.posteriors:
            raise InputError("This comparison has no posterior. Add a Bayesian method, such as 'bayes'.")
        if posterior is not None:
            check_choice("posterior", posterior, self.posteriors)
        label = next(iter(self.posteriors), "") if posterior is None else posterior
        tree = self.posteriors[label].idata.copy() if self.posteriors else xr.DataTree()
        record = records.brief(self.outcome)
        # netCDF has no truth values, and no lists of text.
        attrs = {name: value for name, value in record.items() if isinstance(value, str | int | float)}
        attrs |= {name: ", ".join(record[name]) for name in records.LISTS}
        attrs |= {"unknown_breaks": int(record["unknown_breaks"]), "posterior": label, "bayes_ur_version": __version__}
        attrs |= {f"recommended_{end}": record["recommended"][end] for end in ("estimate", "lower", "upper")}
        tree["intervals"] = xr.DataTree(intervals_dataset(list(self.values()), attrs))
        return tree

    def view(self) -> View:
        return text.comparison(self.outcome)
