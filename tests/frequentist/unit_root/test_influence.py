"""Lucas's Proposition 4.2."""

import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import bayes_ur as bu


@pytest.mark.parametrize("nu", [0.3, 1, 3, 50, 1e7])
@pytest.mark.parametrize(("rho", "size"), [(0.8, 4), (-0.5, -30)])
def test_the_closed_form_is_the_propositions_integral(nu, rho, size):
    def mean(function):
        return integrate.quad(lambda e: nu * function(e) * stats.norm.pdf(e), -10, 10, epsabs=1e-11)[0]

    constant = mean(lambda e: (e**2 - nu) / (e**2 + nu) ** 2) / (1 - rho**2)
    expected = -mean(lambda e: (e - rho * size) / (nu + (e - rho * size) ** 2) * size) / constant
    assert bu.mlt_influence(size, rho=rho, nu=nu).values.item() == pytest.approx(expected, rel=1e-7)


def test_it_is_the_bias_per_share_of_outliers_in_a_long_series():
    clean = bu.simulate(bu.Design(root=0.8, n=1_000_000), seed=1)

    def estimate(y):
        return optimize.brentq(lambda r: (e := y[1:] - r * y[:-1]) / (3 + e**2) @ y[:-1], 0.7, 0.9, xtol=1e-7)

    shift = estimate(clean + 5 * (np.arange(len(clean)) % 200 == 0)) - estimate(clean)
    # 5,000 outliers leave an error of about 2%, and their share of 0.005 a second-order term of about 1%.
    assert shift * 200 == pytest.approx(bu.mlt_influence(5, nu=3).values.item(), rel=0.07)


def test_it_is_bounded_but_for_least_squares_and_zero_at_a_unit_root():
    far, farther = bu.mlt_influence([1e3, 1e6], nu=[3, math.inf]).values
    assert farther / far == pytest.approx([1, 1e6], rel=1e-4)
    assert not bu.mlt_influence(rho=1).values.any()


def test_the_plot_draws_each_curve_on_the_scale_of_the_bounded_ones():
    influence = bu.mlt_influence()
    (axes,) = influence.plot().axes
    assert pytest.approx(influence.values) == np.array([line.get_ydata() for line in axes.lines]).T
    assert influence.values[:, -1].min() < axes.get_ylim()[0] < influence.values[:, :-1].min()


@pytest.mark.parametrize("arguments", [{"rho": 1.1}, {"nu": 0}, {"nu": []}, {"sizes": [math.nan]}, {"sizes": "big"}])
def test_bad_arguments_are_named(arguments):
    with pytest.raises(bu.InputError, match=next(iter(arguments))):
        bu.mlt_influence(**arguments)
