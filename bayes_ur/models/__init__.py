"""The PyMC models, their sampling and the analysis of their posteriors."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach(__name__, ["priors"])  # for `bayes_ur.priors`
