"""The section of one series' comparison, with what the report adds to it."""

import math
import warnings
from dataclasses import replace

from bayes_ur.comparison.outcomes import Compared
from bayes_ur.comparison.plan import Row
from bayes_ur.comparison.side_by_side import Comparison
from bayes_ur.comparison.unit_root import table_of_tests
from bayes_ur.comparison.views import text
from bayes_ur.comparison.views.explanation import evidence
from bayes_ur.core.dates.units import period_unit
from bayes_ur.core.errors import InferenceWarning
from bayes_ur.core.notes import Doubt, code_of, codes, hushed
from bayes_ur.core.records.interval import Estimate, percent
from bayes_ur.plots.bands import series_with_outliers
from bayes_ur.render.latex import chunks
from bayes_ur.render.tables import Table
from bayes_ur.report.parts import HALF_A_PAGE, Picture, Section, TextBox, embedded, pictures


def series_section(result: Comparison, *, with_tests: bool = True) -> Section:
    """Run what the report adds to a comparison, and draw its pictures."""
    compared, view = result.outcome, result.view()
    table = text.interval_table(compared, ["kind"], "see the warnings under the next table")
    intervals = TextBox(
        "Intervals for ρ",
        [replace(table, key=[*table.key, text.key_to(compared.plan.methods)])],
        view.notes,
    )
    checks = compared.checks
    series = series_with_outliers(compared.sample, additive=checks.additive_outliers, shocks=checks.large_shocks)
    further_evidence = ([_tests(compared)] if with_tests else []) + _bayes_factors(compared)
    rows: list[list[TextBox | Picture]] = [
        [intervals, embedded(result.plot(), "The intervals for ρ, with the unit root marked")],
        [
            TextBox("Why the methods differ", [*_checks(compared), list(result.guidance)], text.other_notes(compared)),
            embedded(series, "The series and its least-squares residuals, with outliers marked"),
        ],
        [*further_evidence],
    ]
    responses, fitted = _responses(compared), [row for row in compared.rows if row.posterior]
    if fitted:
        # The leading posterior, or else one with heavy tails, has the most to show.
        shown = min(fitted, key=lambda row: (row is not compared.lead, not (row.posterior and row.posterior.nu_prior)))
        marginals, response, *further = _pictures(shown)
        rows += [[*responses, response], [_diagnostics(fitted), marginals], *map(list, chunks(further, 2))]
    else:
        rows[-1] += responses
    fresh = [note for panel in further_evidence for note in panel.notes]
    return Section(view.heading, view.opening, view.caveats, [row for row in rows if row], result.reading, fresh)


def _pictures(row: Row) -> list[TextBox | Picture]:
    """A posterior's marginals, its impulse response, and whatever its model has to show by date."""
    assert row.posterior
    with hushed():  # the doubts about its Bayes factors have a panel of their own
        figures = row.posterior.at_level(row.interval.level).view().figures
    return pictures({f"{caption}, according to {row.label}": draw for caption, draw in figures.items()})


def _checks(compared: Compared) -> list[Table]:
    checks = compared.checks
    rows = [
        [fault, "yes" if fault in checks.found else "no", words.partition(";")[0]]
        for fault, words in evidence(compared).items()
    ]
    return [Table(["in the least-squares residuals", "found", "evidence"], rows)] if checks.made else []


def _tests(compared: Compared) -> TextBox:
    tests = table_of_tests(compared.sample, compared.plan.seed)
    view = tests.view()
    if all(test.status == "failed" for test in tests.values()):
        return TextBox(view.heading, ["None can take this model. An interval that excludes 1 rejects a unit root."])
    blocks = [block.within(HALF_A_PAGE) if isinstance(block, Table) else block for block in view.blocks]
    return TextBox(
        view.heading,
        blocks,
        [note for note in view.notes if code_of(note) not in codes(compared.notes) and note not in compared.notes],
    )


def _bayes_factors(compared: Compared) -> list[TextBox]:
    """A row for each posterior that has a unit root within its reach, and the doubts that computing them raised."""
    posteriors = {row.label: row.posterior for row in compared.rows if row.posterior and row.posterior.pacf_prior}
    if not posteriors:
        return []
    from bayes_ur.models.posterior.result import LOWER_BOUNDS

    columns, doubts = [], []
    for label, posterior in posteriors.items():
        with warnings.catch_warnings(record=True, action="always", category=InferenceWarning) as caught:
            found = [posterior.unit_root(lower=lower) for lower in LOWER_BOUNDS]
        columns.append([f"{_number(item.bayes_factor, digits=2)} ({_chance(item.probability)})" for item in found])
        messages = (item.message for item in caught or () if item.category is InferenceWarning)
        doubts += [Doubt(f"{label}: {message}", "bayes_factor", label) for message in messages]
    alternatives = [f"φ₁ > {lower:g}".replace("-", "−") for lower in LOWER_BOUNDS]
    key = (
        "Above 1 they favour the unit root; in brackets is its probability, from even prior odds. Each row sets it "
        "against a stationary series whose first partial autocorrelation φ₁ is uniform above the bound. A wide "
        "alternative flatters the unit root, so read down."
    )
    table = Table(["against", *posteriors], list(zip(alternatives, *columns, strict=True)), list(posteriors), [key])
    return [TextBox("Bayes factors for a unit root", [table], list(dict.fromkeys(doubts)))]


def _responses(compared: Compared) -> list[TextBox]:
    """Half-lives and cumulative responses."""
    unit, level = period_unit(compared.sample.series.spacing), percent(compared.plan.level)
    rows = [
        [
            row.label,
            " ".join(text.lengths(row.half_life, unit)) if row.half_life else "–",
            _estimate(row.interval.cumulative_response),
        ]
        for row in (compared.answer_row,) * compared.summarises + compared.rows
        if row.interval.pieces and row.interval.target == "sum"
    ]
    key = (
        "The half-life is the time until a shock has first halved. Above order 1 it does not follow from ρ alone, so "
        "not every method gives it. The cumulative response is 1/(1 − ρ)."
    )
    headings = ["method", f"half-life in {unit.name}s [{level}]", f"cumulative response [{level}]"]
    return [TextBox("How long shocks last", [Table(headings, rows, key=[key])])] if rows else []


def _diagnostics(fitted: list[Row]) -> TextBox:
    rows = [
        [row.label, f"{found.draws:,}", f"{found.r_hat:.3f}", f"{found.ess_bulk:,.0f}", f"{found.divergences:,}"]
        for row in fitted
        if (found := row.posterior and row.posterior.diagnostics)
    ]
    headings = ["method", "draws", "R-hat", "bulk ESS", "divergences"]
    key = (
        "A sound run has R-hat at most 1.01, an effective sample size (ESS) of 400 or more, and hardly any divergences."
    )
    return TextBox("Posterior and sampler diagnostics", [Table(headings, rows, headings[1:], [key])])


def _chance(probability: float) -> str:
    return "< 1%" if probability < 0.01 else "> 99%" if probability > 0.99 else f"{probability:.0%}"


def _estimate(value: Estimate) -> str:
    return f"{_number(value.estimate)} [{_number(value.lower)}, {_number(value.upper)}]"


def _number(value: float, digits: int = 3) -> str:
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞"
    if 0 < value < 0.001:
        return "< 0.001"
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.0f}" if rounded >= 10 ** (digits - 1) else f"{rounded:#.{digits}g}"
