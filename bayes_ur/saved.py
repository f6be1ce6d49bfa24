"""Opening a saved result, whichever kind it is."""

from collections.abc import Callable

from bayes_ur.core.errors import InputError
from bayes_ur.models.posterior import netcdf, storage
from bayes_ur.models.posterior.result import Posterior
from bayes_ur.models.varying import result as varying
from bayes_ur.models.varying.result import Varying
from bayes_ur.pooling import storage as pool_storage
from bayes_ur.pooling.result import Pooled
from bayes_ur.render.files import PathLike

# Each format's latest version, and how to make its result from the tree and the settings in the file.
_FORMATS: dict[str, tuple[int, Callable[..., Posterior | Varying | Pooled]]] = {
    storage.FORMAT: (storage.FORMAT_VERSION, lambda *read: Posterior(**storage.fields_of(*read))),
    varying.FORMAT: (varying.FORMAT_VERSION, varying.restored),
    pool_storage.FORMAT: (pool_storage.FORMAT_VERSION, lambda *read: Pooled(**pool_storage.fields_of(*read))),
}


def load(path: PathLike) -> Posterior | Varying | Pooled:
    """The `Posterior`, `Varying` or `Pooled` that `save` wrote, with this or an earlier release."""
    kind, tree, settings = netcdf.read(path, {kind: version for kind, (version, _) in _FORMATS.items()})
    try:
        return _FORMATS[kind][1](tree, settings)
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path} is damaged: part of the posterior is missing ({error!r}).") from error
