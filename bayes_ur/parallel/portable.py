"""Sending a function to workers, which may be unable to import the file that a user wrote it in."""

import sys
import sysconfig
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from site import getsitepackages, getusersitepackages
from types import ModuleType
from typing import Any

import cloudpickle

from bayes_ur.core.errors import InputError


@dataclass(frozen=True)
class PortableFunction:
    """A function, pickled once. Calling this calls the function, which a worker unpickles once.

    A pickle names the functions of a module and leaves the worker to import them. Where that fails, the worker
    takes the second pickle, which holds the code of every module that is not installed.
    """

    pickles: tuple[bytes, ...]

    @classmethod
    def of(cls, function: Any) -> "PortableFunction | None":
        """Pickle `function` for the workers, or return None if it cannot be pickled."""
        pickles = []
        for by_value in ([], _users_modules()):
            for module in by_value:
                cloudpickle.register_pickle_by_value(module)
            with suppress(Exception):  # whatever a user's object raises when it is pickled
                pickles.append(cloudpickle.dumps(function))
            for module in by_value:
                cloudpickle.unregister_pickle_by_value(module)
        return cls(tuple(dict.fromkeys(pickles))) if pickles else None

    def __call__(self, item: Any) -> Any:
        return _opened(self.pickles)(item)


@lru_cache(maxsize=4)
def _opened(pickles: tuple[bytes, ...]) -> Any:
    for pickle in pickles:
        try:
            return cloudpickle.loads(pickle)
        except (ImportError, AttributeError) as error:
            lack = error
    raise InputError(f"A worker cannot load the work: {lack}. Install the same packages, at the same versions, there.")


def _users_modules() -> list[ModuleType]:
    """The imported modules that are neither installed nor registered with cloudpickle already."""
    installed = (
        sysconfig.get_path("stdlib"),
        *getsitepackages(),
        getusersitepackages(),
        str(Path(__file__).parents[1]),
    )
    registered = cloudpickle.list_registry_pickle_by_value()
    return [
        module
        for name, module in list(sys.modules.items())
        if type(module) is ModuleType
        and name == vars(module).get("__name__")
        and name not in registered
        and not (vars(module).get("__file__") or installed[0]).startswith(installed)
    ]
