"""Has US inflation become less persistent? The robust posterior, shifts in the mean, and rolling windows."""

import bayes_ur as bu

prices = bu.datasets.fred_md()["CPIAUCSL"].rename("US CPI")
inflation = bu.read_series(prices, resample="quarterly", aggregate="last", growth=True)

# The reading says which features of the series set the robust posterior apart from the plain one.
whole = bu.compare(inflation, methods=["bayes_robust", "bayes", "rlrt"], seed=1)
print(whole, end="\n\n")

# A shift in the mean that the model lacks passes for persistence. Dates chosen by eye would tilt the result towards
# stationarity, so the posterior averages over them.
shifting = bu.compare(inflation, methods="bayes", breaks="auto", seed=1)
print(shifting, end="\n\n")

windows = bu.rolling(inflation, window=60, step=2, seed=1)
print(windows)

bu.write_report([whole, shifting, windows], "inflation.html")
