"""Standard errors of the least-squares estimate of ρ, with and without allowance for changing variance."""

import numpy as np

from bayes_ur.core.regression import AdfRegression

COVARIANCES = ("hc5", "hc3", "hc0", "homoskedastic")


def leverage_cap(covariance: str, rows: int) -> float:
    """The most leverage for which a residual is inflated: none for HC0, all for HC3, and 1/√n for HC5."""
    # A row with a dummy of its own has leverage 1, no residual and no weight: HC3 must not make that 0/0.
    return {"hc0": 0.0, "hc3": 1 - 1e-8, "hc5": rows**-0.5}[covariance]


def std_error(fit: AdfRegression, covariance: str) -> float:
    """The standard error of `fit.rho` by one of `COVARIANCES`. HC5 is Andrews and Guggenberger's (2014, eq. 3)."""
    if covariance == "homoskedastic":
        return fit.std_error
    leverage = np.minimum(np.einsum("ij,ij->i", fit.basis, fit.basis), leverage_cap(covariance, len(fit.residuals)))
    return float(np.linalg.norm(fit.basis[:, -1] * fit.residuals / (1 - leverage)) / abs(fit.triangle[-1, -1]))
