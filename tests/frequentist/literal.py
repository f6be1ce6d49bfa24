"""The shared regression, built row by row for statsmodels, and two helpers for simulations."""

import numpy as np

import bayes_ur as bu


def regressors(y, order, trend):
    """The terms, the lagged differences and the lagged level, for y[order:]."""
    return np.array(
        [
            [1, *([t] if trend == "ct" else []), *(y[t - j] - y[t - j - 1] for j in range(1, order)), y[t - 1]]
            for t in range(order, len(y))
        ]
    )


def series(seed=1, **design):
    return bu.simulate(bu.Design(**design), seed=seed)


def measure(name, designs, methods, **settings):
    """A study's result, by design and method."""
    return bu.study(designs, methods=methods, seed=1, workers=1, **settings)[name].values
