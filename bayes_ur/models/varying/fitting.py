"""From a series to the posterior of its path of ρ."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
import xarray as xr

from bayes_ur.core.checks import check_level, resolve_seed
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import warn_of
from bayes_ur.core.options import DataOptions, pick, takes
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples.door import make_sample
from bayes_ur.models.choices import specify
from bayes_ur.models.components.base import Part
from bayes_ur.models.fitting import fit_sample, sample_posterior
from bayes_ur.models.options import PartOptions, SamplerOptions, VaryingOptions
from bayes_ur.models.path import rho_path
from bayes_ur.models.posterior.groups import draws_of
from bayes_ur.models.posterior.run import BY_DRAW
from bayes_ur.models.specification import Sampler, Specification
from bayes_ur.models.varying.doubts import path_notes
from bayes_ur.models.varying.result import Varying
from bayes_ur.models.varying.spans import two_spans

_MOST_VALUES = 50_000_000  # of ρ, by draw and date: 0.4 GB, or 1 GB if an open-ended run goes on
_CONSTANT_DRAWS, _CONSTANT_CHAINS = 500, 2  # enough for a median to two decimals


@takes(VaryingOptions)
def varying(
    y: Any, *, spans: Any = None, level: float = 0.95, seed: int | None = None, **options: Unpack[VaryingOptions]
) -> Varying:
    """Whether the persistence of a series has changed, when, and by how much, at dates that nobody knows.

    This is the robust model of `fit`, whose first partial autocorrelation follows a smooth random path. ω is the size
    of that path's changes, and ω = 0 is the constant model. For dates that are known, use `compare_periods`.

    A shift in the mean passes for a spell of persistence, so give any that you know of as `breaks`.

    Parameters
    ----------
    y
        The series: a pandas Series, an array or the like.
    spans
        The two spans whose average ρ the result compares when it prints, such as ["1960..1983", "1984..2019"]. By
        default the halves of the sample.
    level
        The probability of the intervals that the result prints and exports, from 0.5 to 0.999.
    seed
        On one machine, the same seed gives the same numbers. By default it is fresh, and recorded.

    Returns
    -------
    Varying
        The evidence for a change, and ρ, its half-life and the probability of a unit root by date.

    Examples
    --------
    >>> import numpy as np
    >>> import bayes_ur as bu
    >>> inflation = 400 * np.log(bu.datasets.deflators()["pce"]).diff()["1960":"2019"]
    >>> path = bu.varying(inflation, order=3, draws=300, chains=2, seed=1)
    >>> path.difference(("1960", "1983"), ("1984", "2019")).estimate < 0
    True
    """
    level, sample = check_level(level), make_sample(y, **pick(DataOptions, options))
    model, compared = path_model(sample, options), two_spans(sample, spans)
    found = fit_path(sample, model, model.sampler(**pick(SamplerOptions, options)), resolve_seed(seed))
    warn_of(found.notes)
    return replace(found, _spans=compared, _level=level)


def path_model(sample: Sample, options: Mapping[str, Any]) -> Specification:
    """The checked model that the options of `varying` name."""
    parts = pick(PartOptions, pick(VaryingOptions, options))
    return specify(**parts, unknown_breaks=sample.terms.unknown_breaks, varying=True)


def fit_path(sample: Sample, model: Specification, sampler: Sampler, seed: int, *, constant: bool = True) -> Varying:
    """What `varying` returns for a checked sample and model. Without `constant`, its `constant_rho` is NaN."""
    if sampler.draws * sampler.chains * sample.length > _MOST_VALUES:
        raise InputError(
            f"A value of ρ for each of {sample.length:,} periods and {sampler.draws * sampler.chains:,} draws would "
            f"not fit in memory. Take at most {_MOST_VALUES // sample.length:,} draws in all, or resample the series."
        )
    fitted = fit_sample(sample, model, sampler, seed)
    idata = _with_path(fitted.idata, sample, model)
    return Varying(
        idata,
        fitted.diagnostics,
        seed,
        path_notes(sample, idata["posterior"]["rho"].to_numpy(), fitted.notes),
        fitted.sigma_floor,
        sample,
        model,
        constant_rho=_constant_rho(sample, model, sampler, seed) if constant else np.nan,
        _spans=two_spans(sample, None),
    )


def _with_path(idata: xr.DataTree, sample: Sample, model: Specification) -> xr.DataTree:
    """The groups with `rho` by date. The ρ around which the path moves becomes `central_rho`."""
    idata, posterior = idata.copy(), idata["posterior"].to_dataset()
    path = rho_path(draws_of(posterior, sample, model), sample.length).reshape(*posterior["rho"].shape, -1)
    posterior = posterior.rename(rho="central_rho").assign_coords(date=idata["constant_data"]["date"])
    idata["posterior"] = posterior.assign(rho=((*BY_DRAW, "date"), path))
    idata["prior"] = idata["prior"].to_dataset().rename(rho="central_rho")
    return idata


def _constant_rho(sample: Sample, model: Specification, sampler: Sampler, seed: int) -> float:
    """The median of ρ in the same model without a path."""
    short = replace(
        sampler,
        draws=min(sampler.draws, _CONSTANT_DRAWS),
        chains=min(sampler.chains, _CONSTANT_CHAINS),
        open_ended=False,
    )
    return float(np.median(sample_posterior(sample, replace(model, path=Part()), short, seed).draws("rho")))
