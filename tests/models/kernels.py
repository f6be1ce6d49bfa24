"""What the tests of the kernels share."""

import numpy as np

from bayes_ur.core.samples.door import make_sample
from bayes_ur.models.choices import specify
from bayes_ur.models.engines import engine_for
from bayes_ur.models.fitting import sigma_floor


def prepare(y, terms, parts, count=4, spread=1.0):
    """A sample, a model, its layout, and some points around its start."""
    sample, model = make_sample(y, **terms), specify(**parts)
    layout = engine_for(sample, model, sigma_floor(sample, model)).layout
    return (
        sample,
        model,
        layout,
        layout.start + spread * np.random.default_rng(1).normal(size=(count, len(layout.start))),
    )


def slopes(function, point):
    """Central differences of a function of rows, which are good to about 1e-8."""
    steps = 1e-5 * np.eye(len(point))
    return (function(point + steps) - function(point - steps)) / 2e-5


def natural_densities(layout, points):
    """The kernel's log density of the natural parameters: its own, less the Jacobian of its coordinates."""
    return layout.evaluate(points)[0] - [np.linalg.slogdet(slopes(layout.natural, point))[1] for point in points]


def with_gaps(y, gaps=(1, 10, 11, 12, 25, 27, -2)):
    y = np.array(y)
    y[list(gaps)] = np.nan
    return y


def uncompiled():
    """Run PyTensor in Python. Compiling would take longer than a few evaluations do."""
    import pytensor

    return pytensor.config.change_flags(mode="FAST_COMPILE", cxx="")
