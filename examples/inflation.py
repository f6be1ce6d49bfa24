"""Has US inflation become less persistent? A date that is known, a path for ρ, and shifts in the mean."""

import bayes_ur as bu

prices = bu.datasets.fred_md()["CPIAUCSL"].rename("US CPI")
inflation = bu.read_series(prices, resample="quarterly", aggregate="last", growth=True)

whole = bu.compare(inflation, methods=["bayes_robust", "bayes", "rlrt"], seed=1)
periods = bu.compare_periods(inflation, at="1984", seed=1)
path = bu.varying(inflation, seed=1)
print(whole, periods, path, sep="\n\n", end="\n\n")

# A shift in the mean that the model lacks passes for persistence. Dates chosen by eye would tilt the result towards
# stationarity, so the posterior averages over them.
shifting = bu.compare(inflation, methods="bayes", breaks="auto", seed=1)
print(shifting)

bu.write_report([whole, periods, path, shifting], "inflation.html")
