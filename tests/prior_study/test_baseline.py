"""`sensitivity` takes the keywords of `fit`, which describe its baseline."""

import inspect

import numpy as np
import pytest

import bayes_ur as bu

QUICK = {"order": 1, "seed": 1, "draws": 100, "tune": 100, "chains": 1}


def test_it_takes_every_keyword_of_fit():
    assert inspect.signature(bu.fit).parameters.keys() <= inspect.signature(bu.sensitivity).parameters.keys()


def test_a_prior_given_by_keyword_holds_in_every_row_that_does_not_change_it():
    nile, nu, pacf = bu.datasets.nile(), bu.priors.GammaNu(), bu.priors.UniformPacf(0)
    (row,) = bu.sensitivity(nile, nu_prior=nu, priors=[pacf], **QUICK).posteriors
    np.testing.assert_array_equal(row.draws("rho"), bu.fit(nile, nu_prior=nu, pacf_prior=pacf, **QUICK).draws("rho"))


def test_the_regression_has_rows_without_bayes_factors():
    rows = [bu.priors.UniformNu(), bu.priors.FixedNu(4)]
    study = bu.sensitivity(bu.datasets.nile(), parametrisation="regression", priors=rows, **QUICK)
    assert study.to_frame()["bayes_factor"].isna().all()
    assert not study.conclusion_changes
    assert "nan" not in repr(study)
    assert study.plot().axes


@pytest.mark.parametrize("option", [{"robust": True}, {"nu_max": 30}, {"parametrisation": "regression"}])
def test_a_panel_declines_the_options_of_one_series(option):
    with pytest.raises(bu.InputError, match=f"pool declines {next(iter(option))}"):
        bu.sensitivity(bu.datasets.nelson_plosser(), **option)
