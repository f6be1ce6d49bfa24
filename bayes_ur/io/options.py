"""The keywords of `read_series`, checked."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, TypedDict, cast

from bayes_ur.core.checks import check_choice
from bayes_ur.core.dates.exclusions import excluded_ranges
from bayes_ur.core.dates.forms import cell_text
from bayes_ur.core.dates.gaps import MISSING
from bayes_ur.core.dates.timeline import DUPLICATES
from bayes_ur.core.errors import InputError
from bayes_ur.core.options import Option, pick
from bayes_ur.io.cells.numbers import DECIMALS
from bayes_ur.io.resampling import AGGREGATES, TARGETS

_CHOICES = {
    "frequency": ("annual", "semiannual", "quarterly", "monthly", "weekly", "daily"),
    "decimal": DECIMALS,
    "dash": ("zero", "missing"),
    "resample": TARGETS,
    "aggregate": AGGREGATES,
}


class ReadOptions(TypedDict, total=False):
    """How to read a series, and what to make of it."""

    log: Annotated[bool, Option("Take natural logarithms.", False)]
    diff: Annotated[bool, Option("Take first differences, after `log` or `growth`.", False)]
    growth: Annotated[bool, Option("Take annualised growth in percent, such as 400 Δ log y for quarters.", False)]
    start: Annotated[Any, Option('The first period of the result, such as 1984 or "1984Q1".')]
    end: Annotated[Any, Option("The last period of the result.")]
    missing: Annotated[str, Option('"refuse" gaps, "span" them as NaN, keep the "longest" run, or "drop".', "refuse")]
    exclude: Annotated[Any, Option("Dates, and pairs of a first and a last date, that every analysis leaves out.")]
    resample: Annotated[str | None, Option('First convert to "annual", "quarterly", "monthly", "weekly" or "daily".')]
    aggregate: Annotated[str | None, Option('Resample by each period\'s "mean" (the default), "last" value or "sum".')]
    duplicates: Annotated[str, Option('"refuse" a repeated date, or keep its "first" or "last" row.', "refuse")]
    na: Annotated[Any, Option("A further mark for a missing value, such as -999, or several.")]
    dash: Annotated[str | None, Option('Whether a dash means "zero" or "missing". By default a guess, with a note.')]
    sheet: Annotated[str | int | None, Option("A workbook's sheet, by name or by number from 1.")]
    frequency: Annotated[str | None, Option('Which of several frequencies to read, such as "quarterly".')]
    date_column: Annotated[str | None, Option('The column of dates, or "none" to keep the order of the rows.')]
    dayfirst: Annotated[bool | None, Option("Whether 01/02/2024 is in February.")]
    decimal: Annotated[str | None, Option('"point" or "comma", where 1,234 could be either.')]
    encoding: Annotated[str | None, Option("The text encoding, if the guess garbles names.")]


def checked(given: Mapping[str, Any]) -> ReadOptions:
    """The whole record, checked, with `na` as a set of texts and `exclude` as a list of ranges."""
    options = pick(ReadOptions, given)
    check_choice("missing", options["missing"], MISSING)
    check_choice("duplicates", options["duplicates"], DUPLICATES)
    for name, choices in _CHOICES.items():
        if options[name] is not None:
            check_choice(name, options[name], choices)
    if options["log"] and options["growth"]:
        raise InputError("Growth rates are changes in the logarithm already. Leave out --log (log=True).")
    if options["aggregate"] and not options["resample"]:
        raise InputError("--aggregate (aggregate=) says how to resample. Give --resample (resample=) too.")
    marks = na if isinstance(na := options["na"], Iterable) and not isinstance(na, str) else [na]
    options["na"] = frozenset(cell_text(mark).strip() for mark in marks if mark is not None)
    return cast(ReadOptions, options | {"exclude": excluded_ranges(options["exclude"])})


def differences(options: ReadOptions) -> int:
    """How many times the series is differenced."""
    return bool(options["growth"]) + bool(options["diff"])
