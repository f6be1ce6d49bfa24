"""The tables and pictures of one series."""

import math
import warnings
from base64 import b64encode
from dataclasses import dataclass
from io import BytesIO
from typing import TYPE_CHECKING, NamedTuple

from matplotlib.figure import Figure

from bayes_ur.comparison.method import resolve_methods
from bayes_ur.comparison.notes import attributed
from bayes_ur.comparison.registry import TESTS
from bayes_ur.comparison.side_by_side import Comparison
from bayes_ur.comparison.unit_root import run_tests
from bayes_ur.comparison.views import text as layout
from bayes_ur.comparison.views.guidance import format_pvalue
from bayes_ur.core.errors import InferenceWarning
from bayes_ur.core.notes import Doubt, listed
from bayes_ur.core.records.interval import Estimate, format_rho, percent
from bayes_ur.core.records.unit_root import UnitRootTest
from bayes_ur.plots.bands import series_with_outliers
from bayes_ur.render.pictures import write_picture
from bayes_ur.render.tables import Table

if TYPE_CHECKING:
    from bayes_ur.models.posterior.result import Posterior


class Picture(NamedTuple):
    """An image that the page carries within itself."""

    source: str
    description: str
    width: int
    height: int


@dataclass(frozen=True)
class Section:
    """What the page shows of one series. A part that the methods do not provide is None."""

    name: str
    model: str
    reading: str
    guidance: tuple[str, ...]
    intervals: Table
    remarks: tuple[str, ...]
    checks: Table | None
    bayes_factors: Table | None
    tests: Table | None
    responses: Table | None
    diagnostics: Table | None
    pictures: dict[str, Picture]
    notes: tuple[str, ...]
    further_notes: tuple[str, ...]  # on the tests and the Bayes factors


def section(result: Comparison) -> Section:
    """Run what the report adds to a comparison, and draw its pictures."""
    sample = result.outcome.sample
    plain = not sample.terms.breaks and sample.terms.seasons == 1
    tests = run_tests(resolve_methods(None, TESTS), sample, seed=result.seed) if plain else {}
    factors, doubts = _bayes_factors(result)
    further = [
        attributed(note, [label])
        for label, test in tests.items()
        for note in test.notes
        if note not in result.notes and test.status == "ok"
    ]
    return Section(
        name=result.series,
        model=sample.describe().removeprefix(f"{result.series}, "),
        reading=result.reading,
        guidance=result.guidance,
        intervals=layout.interval_table(result.outcome, ["kind"]),
        remarks=(
            *layout.interval_table(result.outcome, ["kind"]).key[2:],
            f"{layout.root_note(result.outcome.rows)} {layout.key_to(result.outcome.plan.methods)}",
        ),
        checks=_checks(result) if result.checks.made else None,
        bayes_factors=factors,
        tests=_tests(tests) if tests else None,
        responses=_responses(result),
        diagnostics=_diagnostics(result) if result.posteriors else None,
        pictures=_pictures(result),
        notes=result.notes,
        further_notes=tuple(dict.fromkeys([*doubts, *further])),
    )


def embedded(figure: Figure, description: str) -> Picture:
    """A figure as a data address."""
    stream = BytesIO()
    write_picture(figure, stream, "png")
    width, height = (round(96 * inches) for inches in figure.get_size_inches())
    return Picture(f"data:image/png;base64,{b64encode(stream.getvalue()).decode()}", description, width, height)


def _pictures(result: Comparison) -> dict[str, Picture]:
    checks = result.checks
    series = series_with_outliers(result.outcome.sample, additive=checks.additive_outliers, shocks=checks.large_shocks)
    pictures = {
        "intervals": embedded(result.plot(), "The intervals for ρ, with the unit root marked"),
        "series": embedded(series, "The series and its least-squares residuals, with outliers marked"),
    }
    if result.posteriors:
        # A Student-t posterior has the most to show.
        label = min(result.posteriors, key=lambda label: result.posteriors[label].likelihood != "student_t")
        posterior = result.posteriors[label]
        pictures["posterior"] = embedded(posterior.plot(level=result.level), f"The posterior and the prior of {label}")
        response = posterior.plot_impulse_response(level=result.level)
        pictures["response"] = embedded(response, f"The response to a shock, according to {label}")
    return pictures


def _checks(result: Comparison) -> Table:
    checks = result.checks
    dates = listed([result.outcome.sample.label(position) for position in checks.additive_outliers], most=4)
    evidence = {
        "heavy tails": f"kurtosis {checks.kurtosis:.1f}, {format_pvalue(checks.tails_pvalue)}",
        "skewness": format_pvalue(checks.skewness_pvalue),
        "volatility clustering": format_pvalue(checks.volatility_pvalue),
        "autocorrelation": format_pvalue(checks.autocorrelation_pvalue),
        "additive outliers": dates or "–",
    }
    rows = [[fault, "yes" if fault in checks.found else "no", text] for fault, text in evidence.items()]
    return Table(["check", "found", "evidence"], rows)


def _tests(tests: dict[str, UnitRootTest]) -> Table:
    rows = [
        [label, test.notes[-1].removeprefix(f"{label} ")]
        if test.status == "failed"
        else [
            label, format_rho(test.estimate), f"{test.statistic:.2f}", test.format_pvalue(),
            "yes" if test.rejects() else "no",
        ]
        for label, test in tests.items()
    ]  # fmt: skip
    headings = ["test", "estimate", "statistic", "p-value", "rejects"]
    return Table(headings, rows, right=headings[1:4])


def _bayes_factors(result: Comparison) -> tuple[Table | None, list[str]]:
    """A row for each posterior that has a unit root within its reach, and the doubts that computing them raised."""
    posteriors = {label: item for label, item in result.posteriors.items() if item.parametrisation == "pacf"}
    if not posteriors:
        return None, []
    from bayes_ur.models.posterior.result import LOWER_BOUNDS

    rows, doubts = [], []
    for label, posterior in posteriors.items():
        with warnings.catch_warnings(record=True, action="always", category=InferenceWarning) as caught:
            found = [posterior.unit_root(lower=lower) for lower in LOWER_BOUNDS]
        rows.append(
            [label, *(f"{_number(item.bayes_factor, digits=2)} ({_chance(item.probability)})" for item in found)]
        )
        doubts += [Doubt(f"{label}: {item.message}") for item in caught or () if item.category is InferenceWarning]
    headings = ["method", *(f"φ₁ > {lower:g}".replace("-", "−") for lower in LOWER_BOUNDS)]
    return Table(headings, rows, right=headings[1:]), list(doubts)


def _chance(probability: float) -> str:
    return "< 1%" if probability < 0.01 else "> 99%" if probability > 0.99 else f"{probability:.0%}"


def _responses(result: Comparison) -> Table | None:
    """Half-lives and cumulative responses. Above order 1, an interval for ρ does not determine the former."""
    rows = []
    for label, interval in result.items():
        posterior: Posterior | None = result.posteriors.get(label)
        if posterior is not None:
            half_life, total = (
                posterior.half_life(level=result.level),
                posterior.cumulative_response(level=result.level),
            )
            rows.append([label, _estimate(half_life), _estimate(total)])
        elif interval.pieces and interval.target == "sum":
            rows.append(
                [
                    label,
                    _estimate(interval.half_life) if result.order == 1 else "–",
                    _estimate(interval.cumulative_response),
                ]
            )
    level = percent(result.level)
    return Table(["method", f"half-life [{level}]", f"cumulative response [{level}]"], rows) if rows else None


def _diagnostics(result: Comparison) -> Table:
    rows = [
        [label, f"{found.draws:,}", f"{found.r_hat:.3f}", f"{found.ess_bulk:,.0f}", f"{found.divergences:,}"]
        for label, found in ((label, posterior.diagnostics) for label, posterior in result.posteriors.items())
    ]
    headings = ["method", "draws", "R-hat", "bulk ESS", "divergences"]
    return Table(headings, rows, right=headings[1:])


def _estimate(value: Estimate) -> str:
    return f"{_number(value.estimate)} [{_number(value.lower)}, {_number(value.upper)}]"


def _number(value: float, digits: int = 3) -> str:
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞"
    if 0 < value < 0.001:
        return "< 0.001"
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.0f}" if rounded >= 10 ** (digits - 1) else f"{rounded:#.{digits}g}"
