"""Stata files, whose dates are counts from 1960 in a unit that only the display format tells."""

import io
import re
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd

from bayes_ur.core.dates.calendar import MAX_OBSERVATIONS
from bayes_ur.core.notes import Note
from bayes_ur.io.cells.grid import HEAD, Grid
from bayes_ur.io.formats.frames import frame_grid
from bayes_ur.io.tables.long_form import check_length

_DATE_FORMAT = re.compile(rb"%-?(?:t([cCdwmqhb])|(d))")
_UNITS = {"c": "ms", "C": "ms", "d": "D", "m": "M", "q": "3M", "h": "6M"}
_ORIGIN = np.datetime64("1960-01")


def stata_grid(raw: bytes, name: str) -> Grid:
    """The cells of a Stata file, with its dates converted and the labels of its coded values."""
    with warnings.catch_warnings(action="ignore"):
        try:
            frame = pd.read_stata(io.BytesIO(raw), convert_dates=False)
        except ValueError:  # pandas refuses two codes with one label
            frame = pd.read_stata(io.BytesIO(raw), convert_dates=False, convert_categoricals=False)
    notes: tuple[str, ...] = ()
    for title, written in zip(list(frame), _formats(raw, frame.shape[1]), strict=True):
        if not (match := _DATE_FORMAT.match(written)) or frame[title].dtype.kind not in "fiu":
            continue
        if (kind := (match[1] or match[2]).decode()) != "b":
            frame[title] = _dates(frame[title].to_numpy(float), kind)
        else:
            frame = _by_business_day(frame, title)
            text = f"The rows are in the order of {title}, whose business calendar is not in {name}."
            notes += (Note(text, "business_calendar"),)
    check_length(name, len(frame), lambda: frame_grid(frame.head(HEAD), name))
    return replace(frame_grid(frame, name), notes=notes)


def _formats(raw: bytes, count: int) -> list[bytes]:
    """The display format of each variable. pandas keeps them to itself, and overlooks those such as %-td."""
    if raw.startswith(b"<"):
        start = raw.index(b"<formats>") + len(b"<formats>")
        size = (raw.index(b"</formats>") - start) // max(count, 1)
    else:
        release = raw[0]
        header = {104: 42, 105: 60}.get(release, 109)
        # Before the formats come the types, the names and the sort order.
        start = header + count * (1 + (33 if release > 108 else 9)) + 2 * (count + 1)
        size = 49 if release > 113 else 12 if release > 104 else 7
    return [raw[start + at * size : start + (at + 1) * size] for at in range(count)]


def _dates(counts: np.ndarray, kind: str) -> np.ndarray:
    whole = np.floor(np.nan_to_num(counts)).astype(np.int64)
    if kind == "w":  # each year has 52 weeks, of which the last is longer
        dates = _ORIGIN + (whole // 52).astype("m8[Y]") + (whole % 52 * 7).astype("m8[D]")
    else:
        dates = _ORIGIN + whole.astype(f"m8[{_UNITS[kind]}]")
    return np.where(np.isnan(counts), np.datetime64("NaT", "s"), dates.astype("M8[s]"))


def _by_business_day(frame: pd.DataFrame, title: str) -> pd.DataFrame:
    """The rows in the order of a count of business days, with a blank one for each day that is skipped."""
    frame = frame.dropna(subset=title).astype({title: "int64"}).set_index(title).sort_index(kind="stable")
    if len(frame) and frame.index.is_unique and frame.index[-1] - frame.index[0] < MAX_OBSERVATIONS:
        frame = frame.reindex(range(frame.index[0], frame.index[-1] + 1))
    return frame.reset_index(drop=True)
