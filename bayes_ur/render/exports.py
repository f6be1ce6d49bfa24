"""Results as plain records, as CSV, and as an xarray Dataset."""

import json
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from bayes_ur.core.records.interval import Interval
from bayes_ur.core.sample import Sample
from bayes_ur.render.files import PathLike, replacing
from bayes_ur.render.text import csv_text

if TYPE_CHECKING:
    import xarray as xr


def sample_record(sample: Sample) -> dict[str, Any]:
    """The keys with which every result in the JSON starts: the series, its gaps, and its model."""
    terms = sample.terms
    return {
        "series": sample.name,
        "n": sample.n,
        "start": sample.label(0),
        "end": sample.label(-1),
        "order": sample.order,
        "trend": sample.trend,
        "breaks": [sample.label(position) for position in terms.breaks],
        "seasons": terms.seasons,
        "slope_breaks": [sample.label(position) for position in terms.slope_breaks],
        "regressors": list(terms.regressors.names),
        "missing": list(sample.missing),
        "excluded": list(sample.excluded),
        "unknown_breaks": terms.unknown_breaks,
    }


def unusable_record(name: str, trend: str | None = None) -> dict[str, Any]:
    """The keys of `sample_record`, left blank, for a series that could not be used."""
    return {
        "series": name, "n": None, "start": None, "end": None, "order": None, "trend": trend, "breaks": [],
        "seasons": None, "slope_breaks": [], "regressors": [], "missing": [], "excluded": [],
        "unknown_breaks": False,
    }  # fmt: skip


def interval_record(interval: Interval, shared_notes: tuple[str, ...] = ()) -> dict[str, Any]:
    """An interval as plain data, with its own notes after those on its series."""
    return {
        **{
            name: getattr(interval, name)
            for name in ("method", "kind", "target", "status", "estimate", "lower", "upper")
        },
        "pieces": [list(piece) for piece in interval.pieces],
        "holds_one": 1 in interval if interval.pieces else None,
        "options": dict(interval.options),
        "notes": list(map(str, dict.fromkeys((*shared_notes, *interval.notes)))),
    }


def deliver(text: str, path: PathLike | None) -> str:
    """Write `text` to `path`, if there is one, and return it."""
    if path is not None:
        with replacing(path) as temporary:
            temporary.write_text(text, encoding="utf-8", newline="")
    return text


def csv_table(frame: pd.DataFrame) -> str:
    """A frame as CSV, in which no text can run as a formula. Tuples of pairs become JSON lists."""

    def cell(value: Any) -> Any:
        if isinstance(value, tuple):
            return json.dumps([[end if math.isfinite(end) else str(end) for end in piece] for piece in value])
        return csv_text(value) if isinstance(value, str) else value

    cells = [[cell(value) for value in row] for row in frame.astype(object).to_numpy()]
    return str(pd.DataFrame(cells, columns=frame.columns, dtype=object).to_csv(index=False, lineterminator="\n"))


def intervals_dataset(intervals: Sequence[Interval], attrs: dict[str, Any]) -> "xr.Dataset":
    """Intervals along the dimension `method`. A set with fewer pieces than another is padded with NaN."""
    import xarray as xr

    pieces = np.full((len(intervals), max(1, *(len(interval.pieces) for interval in intervals)), 2), np.nan)
    for row, interval in zip(pieces, intervals, strict=True):
        row[: len(interval.pieces)] = np.reshape(interval.pieces, (-1, 2))
    names = ("estimate", "lower", "upper", "level", "kind", "target", "status")
    variables: dict[str, Any] = {name: ("method", [getattr(item, name) for item in intervals]) for name in names}
    variables["holds_one"] = ("method", [1 in interval for interval in intervals])
    variables["notes"] = ("method", [" ".join(interval.notes) for interval in intervals])
    variables["pieces"] = (("method", "piece", "end"), pieces)
    coordinates = {"method": [interval.method for interval in intervals], "end": ["lower", "upper"]}
    return xr.Dataset(variables, coordinates, attrs)
