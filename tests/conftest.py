import os
from pathlib import Path

# Tests run side by side, so BLAS must not add threads of its own. This has to precede NumPy's import.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import pandas as pd
import pytest
from hypothesis import settings

import bayes_ur as bu
from bayes_ur.cli.app import run

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--seed-shift", default="0", help="Move every sampler's seed by this much.")


def pytest_configure(config):
    os.environ["BAYES_UR_SEED_SHIFT"] = config.getoption("--seed-shift")  # workers and subprocesses inherit it


@pytest.fixture(scope="session")
def nelson_plosser():
    return bu.datasets.nelson_plosser()


@pytest.fixture(scope="session")
def real_gnp(nelson_plosser):
    return nelson_plosser["real_gnp"].dropna()


@pytest.fixture(scope="session")
def posterior_reference():
    """Posterior moments and Bayes factors from an independent Gibbs sampler, at order 3 with a trend."""
    return pd.read_csv(Path(__file__).parent / "data" / "posterior_reference.csv", index_col="series")


@pytest.fixture(scope="session")
def default_table(real_gnp):
    return bu.compare(real_gnp, order=2, trend="ct", seed=1)


@pytest.fixture(scope="session")
def awkward_name():
    return "<script>x</script> =1+1 & 5% $_{"


@pytest.fixture(scope="session")
def awkward_frame(nelson_plosser, awkward_name):
    """Names that a careless output would obey, and a column that cannot be used."""
    names = {
        "real_gnp": awkward_name,
        "velocity": "=SUM(A1) $x$ \\ [b]",
        "unemployment_rate": "[u] -- λ Łódź ę 中文 ~^#",
    }
    return nelson_plosser[list(names)].rename(columns=names).assign(flat=1.0)


@pytest.fixture(scope="session")
def shifted():
    """An AR(1) with ρ = 0.6 whose mean rises by five standard deviations in 1985Q1."""
    y = bu.simulate(bu.Design(root=0.6, n=200), seed=3)
    return pd.Series(np.asarray(y) + 6.25 * (np.arange(200) >= 100), pd.period_range("1960Q1", periods=200, freq="Q"))


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Run a command line in a temporary folder, and return its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("COLUMNS", raising=False)

    def call(line, *more):
        return run([*line.split(), *more]), *capsys.readouterr()

    return call
