import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import bayes_ur as bu


@pytest.fixture(scope="session")
def simulated():
    """Autoregressions with these roots, whose shocks have this correlation within each of so many groups."""

    def make(roots, *, n=100, correlation=0.6, groups=1, seed=0):
        rng = np.random.default_rng(seed)
        common = rng.normal(size=(groups, n + 100))[np.arange(len(roots)) % groups]
        shocks = np.sqrt(correlation) * common + np.sqrt(1 - correlation) * rng.normal(size=common.shape)
        rows = [lfilter([1], [1, -root], row)[100:] for root, row in zip(roots, shocks, strict=True)]
        return pd.DataFrame(dict(zip("ABCDEFGHIJKLMNOP", rows, strict=False)), index=range(1900, 1900 + n))

    return make


@pytest.fixture(scope="session")
def quick():
    return {"order": 1, "seed": 1, "draws": 100, "tune": 100, "chains": 1, "target_accept": 0.8}


@pytest.fixture(scope="session")
def frame(simulated):
    return simulated([0.85] * 8)


@pytest.fixture(scope="session")
def pooled(frame):
    return bu.pool(frame, order=1, seed=1, draws=1000, tune=300, chains=2)
