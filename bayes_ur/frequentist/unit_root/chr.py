"""The unit root test that the interval of Andrews and Guggenberger (2014) implies."""

from bayes_ur.core.checks import check_choice
from bayes_ur.core.records.unit_root import UnitRootTest
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.fits.sandwich import COVARIANCES, std_error
from bayes_ur.frequentist.laws.gaps import dilution
from bayes_ur.frequentist.laws.null_laws import limit_law


def chr_test(sample: Sample, *, covariance: str = "hc5") -> UnitRootTest:
    """The HC5 t-ratio for ρ = 1 against J_h at h = 0, which is the Dickey–Fuller limit.

    It rejects at 5% just when the 90% `chr` interval lies below 1.
    """
    check_choice("covariance", covariance, COVARIANCES)
    fit = least_squares(sample)
    error = std_error(fit, covariance)
    return limit_law(sample.terms.degree, dilution(sample).correlation).test(
        sample, (fit.rho - 1) / error, method="chr", estimate=fit.rho, std_error=error,
        options={"covariance": covariance},
    )  # fmt: skip
