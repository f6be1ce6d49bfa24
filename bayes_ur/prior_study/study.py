"""The door of a sensitivity study, for one series or for a panel."""

from collections.abc import Iterable
from typing import Any, Unpack

from bayes_ur.core.checks import check_level, resolve_seed
from bayes_ur.core.errors import Declined, InputError
from bayes_ur.core.frames import is_panel
from bayes_ur.core.notes import warn_of
from bayes_ur.core.options import takes
from bayes_ur.models.options import SensitivityOptions
from bayes_ur.models.priors import OmegaPrior
from bayes_ur.prior_study.panel import PanelSensitivity, panel_study
from bayes_ur.prior_study.path import VaryingSensitivity, path_study
from bayes_ur.prior_study.series import series_study
from bayes_ur.prior_study.series_result import Sensitivity
from bayes_ur.prior_study.variants import as_list


@takes(SensitivityOptions)
def sensitivity(
    y: Any,
    *,
    priors: Iterable[Any] | None = None,
    orders: Iterable[int] | None = None,
    varying: bool = False,
    level: float = 0.95,
    seed: int | None = None,
    **options: Unpack[SensitivityOptions],
) -> Sensitivity | VaryingSensitivity | PanelSensitivity:
    """Refit a model under each prior, and say whether the conclusion about the unit root changes.

    The keywords of `fit` describe the baseline, and each row is what `fit` gives with one change. By default the rows
    are the baseline, the model without each of its further parts, a standard list of priors, and the two neighbouring
    orders.

    Parameters
    ----------
    y
        The series. Several series, in any form that `pool` takes, are a panel and are refitted by it.
    priors
        The rows: each an object of `bayes_ur.priors`, or a tuple of them. A panel takes `PoolPrior`s.
    orders
        Further orders, each fitted under the first row's priors.
    varying
        Refit by `varying`, whose robust parts are on by default, and say whether the conclusion about a change in ρ
        depends on the prior. An `OmegaPrior` implies this.
    level
        The probability of the intervals, from 0.5 to 0.999.
    seed
        Every row gets this seed. By default it is fresh, and recorded.

    Returns
    -------
    Sensitivity, VaryingSensitivity or PanelSensitivity
        The fits, a table with a row for each, and the conclusion.

    Examples
    --------
    >>> import bayes_ur as bu
    >>> rows = [bu.priors.UniformNu(20), bu.priors.FixedNu(4)]
    >>> bu.sensitivity(bu.datasets.nile(), priors=rows, order=1, draws=300, seed=1).conclusion_changes
    False
    """
    if priors is not None and not (priors := as_list(priors)):
        raise InputError("priors is empty. Name at least one, or leave it out for the default list.")
    if varying not in (True, False):
        raise InputError(f"varying must be True or False, not {varying!r}.")
    named = [prior for row in priors or () for prior in as_list(row)]
    varying = varying or options.get("omega_prior") is not None or any(isinstance(prior, OmegaPrior) for prior in named)
    if varying and is_panel(y):
        raise Declined("varying", "a panel", "it follows the ρ of one series.")
    run = path_study if varying else panel_study if is_panel(y) else series_study
    study = run(y, priors, None if orders is None else as_list(orders), check_level(level), resolve_seed(seed), options)
    warn_of(study.notes)
    return study
