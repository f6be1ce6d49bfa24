"""The options that say which series to read, and how."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from bayes_ur.cli.options import option
from bayes_ur.core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from bayes_ur.io.reader import Reading

_BUNDLED = {"nelson-plosser": 1988, "nelson-plosser-1970": 1970}


@dataclass(frozen=True)
class Data:
    """Which series to read, and how. The fields after `all` are the keywords of `read_series`."""

    source: Annotated[
        str, Argument(metavar="SOURCE", help="A file, - for standard input, nelson-plosser or nelson-plosser-1970.")
    ]
    column: Annotated[list[str] | None, option("NAME", "A series, by its name or a unique part. Repeatable.")] = None
    all: Annotated[bool, option(None, "Every series of the source.", "--all")] = False
    log: Annotated[bool, option(None, "Take natural logarithms.", "--log")] = False
    diff: Annotated[bool, option(None, "Take first differences, last of all.", "--diff")] = False
    growth: Annotated[bool, option(None, "Take annualised log growth in percent, as for inflation.", "--growth")] = (
        False
    )
    start: Annotated[str | None, option("DATE", "First period to keep, such as 1984 or 1984Q1.")] = None
    end: Annotated[str | None, option("DATE", "Last period to keep.")] = None
    missing: Annotated[str, option("refuse|longest|drop", "With gaps: keep the longest run, or close them up.")] = (
        "refuse"
    )
    duplicates: Annotated[str, option("refuse|first|last", "Which row to keep of a repeated date.")] = "refuse"
    na: Annotated[list[str] | None, option("TEXT", "A further mark for a missing value. Repeatable.")] = None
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
        return next(iter(self.readings().values())).accepted()

    def many(self) -> "dict[str, pd.Series | InputError]":
        """Each series by name. Where several were asked for, one that cannot be read comes as its error."""
        results: dict[str, pd.Series | InputError] = {}
        for name, reading in self.readings().items():
            try:
                results[name] = reading.accepted()
            except InputError as error:
                if not self.several:
                    raise
                results[name] = error
        return results

    @property
    def several(self) -> bool:
        """Whether more than one series was asked for."""
        return self.all or len(self.column or ()) > 1

    def readings(self, *, all_by_default: bool = False) -> "dict[str, Reading]":
        """What was read of each series, with any reasons to refuse it."""
        from bayes_ur.io.reader import read

        options = asdict(self)
        source, columns, every = options.pop("source"), options.pop("column"), options.pop("all")
        if every and columns:
            raise InputError("Give --column or --all, not both.")
        if source in _BUNDLED:
            from bayes_ur.datasets import nelson_plosser

            source = nelson_plosser(_BUNDLED[self.source])
            source.attrs.update(name=self.source, logged=list(source.columns.drop("bond_yield")))
        return read(source, columns or (None if every or all_by_default else [None]), **options)
