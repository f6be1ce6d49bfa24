"""The tests that referees expect, computed by the arch package: DF-GLS, Phillips–Perron, Zivot–Andrews and KPSS."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from bayes_ur.core.checks import check_choice, check_count, check_number
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, Note
from bayes_ur.core.records.unit_root import UnitRootTest
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.laws.null_laws import NullLaw

_BREAK_MODELS = {"intercept": "c", "trend": "t", "both": "ct"}  # and arch's names for them
_REACH = (0.0001, 0.9999)  # of arch's p-values


def dfgls_test(sample: Sample) -> UnitRootTest:
    """The Dickey–Fuller t-ratio after GLS detrending (Elliott, Rothenberg and Stock 1996), with order − 1 lags."""
    found = _computed("dfgls", "DFGLS", sample, lags=sample.order - 1, trend=sample.trend)
    slope, error = (float(np.asarray(figures)[0]) for figures in (found.regression.params, found.regression.bse))
    return _verdict(sample, found, method="dfgls", estimate=1 + slope, std_error=error)


def pp_test(sample: Sample, *, lags: int | None = None) -> UnitRootTest:
    """Phillips and Perron's (1988) Z-tau. The order plays no part: `lags` is the reach of a Bartlett kernel."""
    found = _computed("pp", "PhillipsPerron", sample, lags=_checked(lags, sample), trend=sample.trend)
    slope = float(np.asarray(found.regression.params)[0])
    text = "pp fits no lags, so its estimate is the slope on y[t−1] alone."
    notes = [Note(text, "no_lags", "pp")] * (sample.order > 1)
    return _verdict(sample, found, method="pp", estimate=slope, options={"lags": int(found.lags)}, notes=notes)


def kpss_test(sample: Sample, *, lags: int | None = None) -> UnitRootTest:
    """The test of Kwiatkowski, Phillips, Schmidt and Shin (1992), whose null is stationarity. Large values reject."""
    found = _computed("kpss", "KPSS", sample, lags=_checked(lags, sample), trend=sample.trend)
    return _verdict(sample, found, method="kpss", null="stationarity", options={"lags": int(found.lags)})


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
    return _verdict(
        sample, found, reach=(0.0001, 0.999), method="zivot_andrews", trend="ct", options=options, notes=notes
    )


def _checked(lags: int | None, sample: Sample) -> int | None:
    return None if lags is None else check_count("lags", lags, 0, sample.n - 2)


def _computed(method: str, name: str, sample: Sample, **settings: Any) -> Any:
    """arch's test of this name. It is imported here, because it brings in statsmodels."""
    from arch import unitroot
    from arch.utility.exceptions import InfeasibleTestException

    try:
        found = getattr(unitroot, name)(sample.standardised, **settings)
        _ = found.stat
    except InfeasibleTestException as error:
        reason = " ".join(str(error).split())
        raise InputError(
            f"{sample.name} is too short or too regular for {method} with these settings: {reason}"
        ) from error
    return found


def _verdict(
    sample: Sample, found: Any, *, reach: tuple[float, float] = _REACH, notes: Iterable[str] = (), **figures: Any
) -> UnitRootTest:
    """The record, with a doubt where arch's large-sample p-value and its critical value for this length disagree."""
    law = NullLaw(lambda _: found.pvalue, lambda size: found.critical_values[f"{size:.0%}"], reach)
    test = law.test(sample, found.stat, notes=notes, **{"estimate": np.nan, **figures})
    point = test.critical_values[0.05]
    if test.rejects(0.05) == (test.statistic > point if test.null == "stationarity" else test.statistic < point):
        return test
    text = (
        f"{test.method} is on the borderline at 5%: its p-value, {test.format_pvalue()}, comes from the large-sample "
        f"law, but its critical value for {sample.n} observations, {point:.2f}, gives the other verdict."
    )
    return replace(test, notes=(*test.notes, Doubt(text, "limit_law", test.method)))
