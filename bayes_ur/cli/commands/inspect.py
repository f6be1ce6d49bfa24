"""`bayes-ur inspect`: what was read, without any analysis."""

from typing import TYPE_CHECKING, Annotated, Any

from bayes_ur.cli.data import SourceFlags
from bayes_ur.cli.options import grouped, option
from bayes_ur.cli.output import print_blocks, print_json
from bayes_ur.core.checks import check_choice
from bayes_ur.render.tables import Table

if TYPE_CHECKING:
    from bayes_ur.io.reader import Reading

_HEADINGS = ("series", "n", "start", "end", "frequency", "first_value", "last_value")


@grouped
def command(
    data: SourceFlags, output: Annotated[str, option("table|json", "How to print the result.", "--format")] = "table"
) -> None:
    """Show what is read from a source, without any analysis.

    Gaps, repeated dates and other faults that stop an analysis are reported here, and not refused.
    """
    check_choice("--format", output, ("table", "json"))
    results = [_summary(name, reading) for name, reading in data.readings(all_by_default=True).items()]
    if output == "json":
        print_json(results)
        return
    rows = [["" if result[key] is None else str(result[key]) for key in _HEADINGS] for result in results]
    notes = dict.fromkeys(note for result in results for note in result["notes"])
    print_blocks([Table(_HEADINGS, rows, right=("n", "first_value", "last_value")), list(notes)])


def _summary(name: str, reading: "Reading") -> dict[str, Any]:
    from bayes_ur.core.dates.index import frequency, label

    series = reading.series.dropna()
    summary = {**dict.fromkeys(_HEADINGS), "series": name, "n": len(series)}
    if len(series):
        dates = reading.series.loc[series.index[0] : series.index[-1]].index
        summary.update(start=label(series.index, 0), end=label(series.index, -1), frequency=frequency(dates))
        summary.update(first_value=float(series.iloc[0]), last_value=float(series.iloc[-1]))
    return {**summary, "usable": reading.usable, "notes": reading.notes}
