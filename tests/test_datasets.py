"""The bundled data, against other copies of them."""

import numpy as np
import pandas as pd
from statsmodels.datasets import macrodata, nile

import bayes_ur as bu


def test_the_nile_is_that_of_statsmodels():
    theirs = nile.load_pandas().data
    assert bu.datasets.nile().to_dict() == dict(zip(theirs["year"], theirs["volume"], strict=True))


def test_fred_md_has_every_month_and_the_unemployment_of_statsmodels():
    table = bu.datasets.fred_md()
    assert table.index.equals(pd.period_range("1959-01", "2024-07", freq="M"))
    assert table.shape == table.dropna().shape == (787, 6)
    quarters = table["UNRATE"].groupby(table.index.asfreq("Q")).mean()
    theirs = macrodata.load_pandas().data["unemp"]
    # Theirs is rounded to one decimal, and its last quarters have been revised since. A shift of a month gives 0.3.
    assert np.abs(quarters.to_numpy()[:190] - theirs[:190]).max() < 0.11


def test_the_deflators_have_every_quarter_and_follow_consumer_prices():
    table = bu.datasets.deflators()
    assert table.index.equals(pd.period_range("1947Q1", "2024Q2", freq="Q"))
    # The base year is 2017, up to the weights of its quarters.
    assert np.abs(table.loc["2017"].mean() - 100).max() < 0.01
    prices = bu.datasets.fred_md()["CPIAUCSL"]
    inflation = np.log(table.assign(cpi=prices.groupby(prices.index.asfreq("Q")).mean())).diff().dropna()
    # The two measure much the same basket. A shift of one quarter brings the correlation below 0.8.
    assert inflation["pce"].corr(inflation["cpi"]) > 0.9 > 0.8 > inflation["pce"].shift().corr(inflation["cpi"])
