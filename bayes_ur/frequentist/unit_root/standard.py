"""The tests that referees expect, computed by the arch package: DF-GLS, Phillips–Perron, Zivot–Andrews and KPSS."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, cast

import numpy as np

from bayes_ur.core.checks import check_choice, check_count, check_number
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Note
from bayes_ur.core.records.unit_root import SIZES, UnitRootTest
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.laws.arch_laws import dfgls_law, rescaled_law
from bayes_ur.frequentist.laws.null_laws import NullLaw

_BREAK_MODELS = {"intercept": "c", "trend": "t", "both": "ct"}  # and arch's names for them
# The least p-value that arch's table can tell. Beyond it, a few wild draws put the 0.1% point as far out as −13.9.
_LEAST_PVALUES = {"intercept": 0.001, "trend": 0.01, "both": 0.005}


def dfgls_test(sample: Sample) -> UnitRootTest:
    """The Dickey–Fuller t-ratio after GLS detrending (Elliott, Rothenberg and Stock 1996), with order − 1 lags."""
    found = _computed("dfgls", "DFGLS", sample, lags=sample.order - 1, trend=sample.trend)
    slope, error = (float(np.asarray(figures)[0]) for figures in (found.regression.params, found.regression.bse))
    law = dfgls_law(found.nobs, sample.trend, _points(found))
    return law.test(sample, found.stat, method="dfgls", estimate=1 + slope, std_error=error)


def pp_test(sample: Sample, *, lags: int | None = None) -> UnitRootTest:
    """Phillips and Perron's (1988) Z-tau. The order plays no part: `lags` is the reach of a Bartlett kernel."""
    from arch.unitroot.unitroot import mackinnonp

    found = _computed("pp", "PhillipsPerron", sample, lags=checked_lags(lags, sample), trend=sample.trend)
    slope = float(np.asarray(found.regression.params)[0])
    text = "pp fits no lags, so its estimate is the slope on y[t−1] alone."
    notes = [Note(text, "no_lags", "pp")] * (sample.order > 1)
    law = rescaled_law(partial(mackinnonp, regression=cast(Any, sample.trend)), _points(found))
    return law.test(sample, found.stat, method="pp", estimate=slope, options={"lags": int(found.lags)}, notes=notes)


def kpss_test(sample: Sample, *, lags: int | None = None) -> UnitRootTest:
    """The test of Kwiatkowski, Phillips, Schmidt and Shin (1992), whose null is stationarity. Large values reject."""
    found = _computed("kpss", "KPSS", sample, lags=checked_lags(lags, sample), trend=sample.trend)
    return _from_table(found, (0.0001, 0.995)).test(
        sample, found.stat, method="kpss", estimate=math.nan, null="stationarity", options={"lags": int(found.lags)}
    )


def zivot_andrews_test(sample: Sample, *, break_model: str | None = None, trim: float = 0.15) -> UnitRootTest:
    """Zivot and Andrews's (1992) least t-ratio over the dates of one break, but for a share `trim` at each end.

    It always fits a linear trend. `break_model` says what breaks: the "intercept", which is the default with
    trend="c", the "trend", or "both", the default with trend="ct".
    """
    if break_model is None:
        break_model = "both" if sample.trend == "ct" else "intercept"
    check_choice("break_model", break_model, _BREAK_MODELS)
    trim = check_number("trim", trim, 0, 1 / 3, ends="(]")
    settings = {"lags": sample.order - 1, "trend": _BREAK_MODELS[break_model], "trim": trim}
    found = _computed("zivot_andrews", "ZivotAndrews", sample, **settings)
    # arch has no public way to the date. Its slope alone breaks a period before the position that it records.
    date = sample.label(int(np.nanargmin(found._all_stats)) - (break_model == "trend"))  # noqa: SLF001
    text = f"zivot_andrews finds its strongest evidence against a unit root with a new regime from {date} on."
    options = {"break_model": break_model, "trim": trim, "break_date": date}
    notes = [Note(text, "break_date", "zivot_andrews")]
    return _from_table(found, (_LEAST_PVALUES[break_model], 0.999)).test(
        sample, found.stat, method="zivot_andrews", estimate=math.nan, trend="ct", options=options, notes=notes
    )


def checked_lags(lags: int | None, sample: Sample) -> int | None:
    """The reach of a kernel, or None to let arch choose it."""
    return None if lags is None else check_count("lags", lags, 0, sample.n - 2)


def _computed(method: str, name: str, sample: Sample, **settings: Any) -> Any:
    """arch's test of this name. It is imported here, because it brings in statsmodels."""
    from arch import unitroot

    with feasible(method, sample):
        found = getattr(unitroot, name)(sample.standardised, **settings)
        _ = found.stat
    return found


@contextmanager
def feasible(method: str, sample: Sample) -> Iterator[None]:
    """Turn arch's refusal of a series into an `InputError`."""
    from arch.utility.exceptions import InfeasibleTestException

    try:
        yield
    except InfeasibleTestException as error:
        reason = " ".join(str(error).split())
        raise InputError(
            f"{sample.name} is too short or too regular for {method} with these settings: {reason}"
        ) from error


def _points(found: Any) -> list[float]:
    return [found.critical_values[f"{size:.0%}"] for size in SIZES]


def _from_table(found: Any, reach: tuple[float, float]) -> NullLaw:
    """The law of a test whose p-value and critical values arch reads from one table, which is sound within `reach`."""
    return NullLaw(lambda _: found.pvalue, dict(zip(SIZES, _points(found), strict=True)).__getitem__, reach)
