"""How persistent is a time series? Bayesian and classical intervals for ρ, the sum of the AR coefficients.

The names in `__all__` are the public interface. Each is imported on first use, so that work with the classical
methods never waits for PyMC.
"""

import lazy_loader

from bayes_ur.core.version import __version__ as __version__

# The stub beside this file lists the names, where editors and type checkers can see them too.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
