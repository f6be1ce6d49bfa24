"""Random series, written in random dialects, come back exactly; and random damage never crashes the reader."""

import contextlib
import csv
import io

import numpy as np
import pandas as pd
import pytest

import bayes_ur as bu
from bayes_ur.core.dates.spacing import stamps_of

DAYS = ["%Y-%m-%d", "%d %b %Y", "%d.%m.%Y", "%m/%d/%Y", "%Y%m%d", "%d-%b-%y", "%B %d, %Y", "serial"]
SPELLINGS = {
    "Y": ["%Y", "%Y-%m-%d"],
    "Q": ["%YQ%q", "%Y-T%q", "Q%q %Y", "%Y:%q", *DAYS],
    "M": ["%YM%m", "%b %Y", "%Y-%m", "%Y.%m", "%Y%m", "%b-%y", *DAYS],
    "D": DAYS,
}


def random_file(rng):
    """A file's bytes, and the dates and values of its series "real gdp"."""

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    frequency, n = pick(*SPELLINGS), int(rng.integers(20, 60))
    start = f"{rng.integers(1950, 2010)}-{rng.integers(1, 13):02}"
    dates = pd.period_range(start, periods=n, freq=frequency)
    if frequency == "D":
        dates = pd.bdate_range(start, periods=n).to_period("D")
    spelling, places = pick(*SPELLINGS[frequency]), pick(1, 2, 4, 6)
    if spelling == "serial":
        labels = [str((day - pd.Timestamp("1899-12-30")).days) for day in dates.to_timestamp()]
    else:
        labels = list((dates.to_timestamp() if "%d" in spelling else dates).strftime(spelling))
    values = (rng.normal(size=(2, n)).cumsum(axis=1) * pick(1, 30, 5000) + pick(0, 100, 2000)).round(places)
    point, thousands = pick((".", ""), (".", ","), (".", " "), (",", ""), (",", "."), (",", "\u00a0"))
    encoding, unit = pick("utf-8", "utf-8-sig", "utf-16", "cp1252"), pick("", "", "%")
    marks = str.maketrans({".": point, ",": thousands, "-": "-" if encoding == "cp1252" else pick("-", "−")})
    other, own = ([f"{value:,.{places}f}{unit}".translate(marks) for value in row] for row in values)
    order = pick(np.arange(n), np.arange(n)[::-1], rng.permutation(n))
    rows = [[pick("date", "Période", "when"), "prices", "Real GDP"], *([labels[t], other[t], own[t]] for t in order)]
    layout = pick("columns", "rows", "long")
    if layout == "rows":
        rows = [list(row) for row in zip(*rows, strict=True)]
    if layout == "long":
        rows = [["what", rows[0][0], "value"], *([rows[0][k], row[0], row[k]] for k in (1, 2) for row in rows[1:])]
    rows = pick([], [["Accounts, 2015 = 100"], []], [["Source:", "made up"]]) + rows + pick([], [[], ["1) A footnote"]])
    text = io.StringIO()
    quoting = pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    csv.writer(text, delimiter=pick(*",;\t|"), lineterminator=pick("\n", "\r\n", "\r"), quoting=quoting).writerows(rows)
    return text.getvalue().encode(encoding), dates, values[1]


@pytest.mark.parametrize("seed", range(10))
def test_random_dialects_are_read_back_exactly(seed):
    rng = np.random.default_rng(seed)
    for _ in range(20):
        raw, dates, values = random_file(rng)
        y = bu.read_series(io.BytesIO(raw), "real gdp")
        assert y.tolist() == values.tolist(), raw
        assert (stamps_of(y.index) == stamps_of(dates)).all(), raw


@pytest.mark.parametrize("seed", range(5))
def test_damaged_files_are_read_or_refused(seed):
    rng = np.random.default_rng(seed)
    for _ in range(30):
        raw = bytearray(random_file(rng)[0][: rng.integers(1, 600)])
        for at in rng.integers(len(raw), size=rng.integers(8)):
            raw[at] = rng.choice(list(b'\n,;"\t .-/0912Qe\xff'))
        with contextlib.suppress(bu.InputError):
            table = bu.read_table(io.BytesIO(raw), missing="drop")
            assert table.index.is_monotonic_increasing
            assert table.index.is_unique
