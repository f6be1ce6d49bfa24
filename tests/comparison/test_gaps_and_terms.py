"""Gaps, excluded dates, regressors and breaks, through every function that compares."""

import json

import numpy as np
import pytest

import bayes_ur as bu

MODEL = {"order": 2, "trend": "ct", "seed": 1}


@pytest.fixture(scope="module")
def holed(real_gnp):
    return real_gnp.where(real_gnp.index != 1960)


@pytest.fixture(scope="module")
def everything(nelson_plosser):
    regressors = nelson_plosser[["employment"]]
    return MODEL | {"slope_breaks": [1950], "regressors": regressors, "missing": "span", "exclude": [(1942, 1945)]}


@pytest.fixture(scope="module")
def results(holed, everything):
    return (
        bu.compare(holed, methods="rlrt,chr", **everything),
        bu.compare_many({"real_gnp": holed}, methods="rlrt,chr", **everything),
        bu.rolling(holed, window=80, methods="rlrt,chr", **everything),
    )


def test_every_function_gives_the_same_interval(holed, everything, results):
    alone, (table, many, windows) = bu.interval(holed, **everything), results
    assert table["rlrt"].pieces == many["real_gnp"]["rlrt"].pieces == windows["rlrt"][0].pieces == alone.pieces
    assert alone.n == table.n == 80 - 5


@pytest.mark.parametrize("keyword", ["slope_breaks", "regressors", "exclude"])
def test_no_keyword_is_ignored(holed, everything, results, keyword):
    assert bu.interval(holed, **everything | {keyword: None}).pieces != results[0]["rlrt"].pieces


def test_an_excluded_value_has_no_say(holed, everything, results):
    wild = holed.mask(holed.index == 1943, 1e9)
    assert bu.compare(wild, methods="rlrt,chr", **everything).to_csv() == results[0].to_csv()


def test_every_export_states_the_gaps(results):
    expected = {"missing": "1960", "excluded": "1942 to 1945", "slope_breaks": "1950", "regressors": "employment"}
    for result in results:
        record, row = json.loads(json.dumps(result.to_records()))[0], result.to_frame().iloc[0]
        assert {key: record[key] for key in expected} == {key: [value] for key, value in expected.items()}
        assert row[[*expected, "n"]].to_dict() == expected | {"n": 75}
        for text in (" ".join(repr(result).split()), result.to_latex(), result._repr_html_()):
            assert all(value in text for value in expected.values())
    assert results[0].to_datatree()["intervals"].attrs.items() >= expected.items()


def test_windows_keep_the_calendar_and_count_what_is_observed(holed):
    windows = bu.rolling(holed, window=52, step=14, missing="span", exclude=[1915], **MODEL)
    rows = windows.to_frame()
    # The first window ends on the gap.
    assert rows[["end", "n", "missing", "excluded"]].to_numpy().tolist() == [
        ["1960", 50, "1960", "1915"], ["1974", 51, "1960", ""], ["1988", 51, "1960", ""],
    ]  # fmt: skip
    assert windows["rlrt"][0].pieces == bu.interval(holed.loc[:1959], exclude=[1915], **MODEL).pieces
    series = windows.plot().axes[0]
    assert series.get_legend_handles_labels()[1] == ["missing", "excluded"]
    assert np.isnan(series.lines[0].get_ydata()).sum() == 2


def test_every_series_gets_dates_that_come_from_an_iterator(nelson_plosser):
    frame = nelson_plosser[["real_gnp", "cpi"]]
    tables = bu.compare_many(frame, methods="rlrt", exclude=iter([1945]), slope_breaks=iter([1950]), **MODEL)
    assert tables.to_frame()[["excluded", "slope_breaks"]].to_numpy().tolist() == [["1945", "1950"]] * 2


def test_methods_that_decline_share_one_warning(real_gnp):
    with pytest.warns(bu.InferenceWarning) as caught:
        table = bu.compare(real_gnp, methods="rlrt,chr,stock", breaks="auto", **MODEL)
    assert sum("decline" in str(warning.message) for warning in caught) == 1
    assert {interval.status for interval in table.values()} == {"failed"}
    assert all("search" in interval.notes[-1] for interval in table.values())


@pytest.mark.parametrize("function", [bu.interval, bu.compare])
def test_a_limit_on_breaks_needs_a_search(real_gnp, function):
    with pytest.raises(bu.InputError, match='needs breaks="auto"'):
        function(real_gnp, max_breaks=2)


def test_a_search_for_breaks_reaches_the_posterior_and_the_words():
    methods = [bu.Method("bayes_gaussian", draws=500, chains=2), "rlrt"]
    table = bu.compare(bu.datasets.nile(), methods=methods, order=1, breaks="auto", max_breaks=1, seed=1)
    record = table.to_dict()
    assert (record["unknown_breaks"], record["breaks"], table["rlrt"].status) == (True, [], "failed")
    assert len(record["posteriors"]["bayes_gaussian"]["breaks"]["count"]) == 2
    assert "1899" in table.guidance[0]  # Cobb (1978)
