"""The options that say which series to read, and how."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from bayes_ur.cli.options import option
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import listed

if TYPE_CHECKING:
    import pandas as pd

    from bayes_ur.io.reader import Reading

_BUNDLED = ("nelson-plosser", "nelson-plosser-1970", "fred-md", "deflators", "nile")


@dataclass(frozen=True)
class SourceFlags:
    """Which series to read, and how. The fields after `regressor` are the keywords of `read_series`."""

    source: Annotated[
        str, Argument(metavar="SOURCE", help=f"A file, - for standard input, or one of {', '.join(_BUNDLED)}.")
    ]
    column: Annotated[list[str] | None, option("NAME", "A series, by its name or a unique part. Repeatable.")] = None
    all: Annotated[bool, option(None, "Every series of the source.", "--all")] = False
    regressor: Annotated[
        list[str] | None, option("COLUMN", "Another series of the source, as a term of the mean. Repeatable.")
    ] = None
    log: Annotated[bool, option(None, "Take natural logarithms.", "--log")] = False
    diff: Annotated[bool, option(None, "Take first differences, last of all.", "--diff")] = False
    growth: Annotated[bool, option(None, "Take annualised log growth in percent, as for inflation.", "--growth")] = (
        False
    )
    start: Annotated[str | None, option("DATE", "First period to keep, such as 1984 or 1984Q1.")] = None
    end: Annotated[str | None, option("DATE", "Last period to keep.")] = None
    missing: Annotated[
        str, option("refuse|span|longest|drop", "With gaps: leave them unknown, keep the longest run, or close them.")
    ] = "refuse"
    exclude: Annotated[
        list[str] | None, option("DATE", "A date or a range to leave out, such as 2020-03..2020-12. Repeatable.")
    ] = None
    resample: Annotated[str | None, option("NAME", "Convert to annual, quarterly, monthly, weekly or daily.")] = None
    aggregate: Annotated[str | None, option("mean|last|sum", "How to resample. Default: mean.")] = None
    duplicates: Annotated[str, option("refuse|first|last", "Which row to keep of a repeated date.")] = "refuse"
    na: Annotated[list[str] | None, option("TEXT", "A further mark for a missing value. Repeatable.")] = None
    dash: Annotated[str | None, option("zero|missing", "What a dash in place of a number means.")] = None
    sheet: Annotated[str | None, option("NAME", "A workbook's sheet, by name or by number from 1.")] = None
    frequency: Annotated[str | None, option("NAME", "Of stacked frequencies: annual, quarterly, monthly...")] = None
    date_column: Annotated[str | None, option("NAME", "The column of dates, or none to keep the rows' order.")] = None
    dayfirst: Annotated[bool | None, option(None, "How to read 01/02/2024.", "--dayfirst/--monthfirst")] = None
    decimal: Annotated[str | None, option("point|comma", "The decimal mark, where 1,234 could be either.")] = None
    encoding: Annotated[str | None, option("NAME", "The text encoding, if names come out garbled.")] = None

    def one(self) -> "pd.Series":
        """The one series that was asked for."""
        if self.several:
            raise InputError("This command takes one series. Give --column once, and leave out --all.")
        return next(iter(self._read.values())).accepted()

    def many(self) -> "dict[str, pd.Series | InputError]":
        """Each series by name. Where several were asked for, one that cannot be read comes as its error."""
        results: dict[str, pd.Series | InputError] = {}
        for name, reading in self._read.items():
            try:
                if not reading.is_regressor:
                    results[name] = reading.accepted()
            except InputError as error:
                if not self.several:
                    raise
                results[name] = error
        return results

    def regressors(self) -> "pd.DataFrame | None":
        """The columns of --regressor side by side, for the library's `regressors`."""
        import pandas as pd

        columns = {name: reading.accepted() for name, reading in self._read.items() if reading.is_regressor}
        if len({str(column.index.dtype) for column in columns.values()}) > 1:
            raise InputError(f"The regressors {listed(list(columns))} are misaligned: they differ in frequency.")
        return pd.DataFrame(columns).sort_index() if columns else None

    @cached_property
    def _read(self) -> "dict[str, Reading]":
        """Standard input can be read only once."""
        return self.readings()

    @property
    def several(self) -> bool:
        """Whether more than one series was asked for."""
        return self.all or len(self.column or ()) > 1

    def readings(self, *, all_by_default: bool = False) -> "dict[str, Reading]":
        """What was read of each series, with any reasons to refuse it."""
        from bayes_ur.io.reader import read

        options = asdict(self)
        source, columns, every = options.pop("source"), options.pop("column"), options.pop("all")
        regressors = options.pop("regressor") or ()
        if every and columns:
            raise InputError("Give --column or --all, not both.")
        source = _bundled(source) if source in _BUNDLED else source
        return read(source, columns or (None if every or all_by_default else [None]), regressors, **options)


def _bundled(name: str) -> "pd.DataFrame":
    import pandas as pd

    from bayes_ur import datasets

    if name.startswith("nelson-plosser"):
        table = datasets.nelson_plosser(1970 if name.endswith("1970") else 1988)
        table.attrs["logged"] = list(table.columns.drop("bond_yield"))
    else:
        table = pd.DataFrame(getattr(datasets, name.replace("-", "_"))())
    table.attrs["name"] = name
    return table
