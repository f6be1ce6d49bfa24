"""The one way that this package compiles a loop, and keeps the machine code on disk.

Numba's own cache notices a change to a function's own file only, and raises an error where it is damaged or cannot be
written. This one is stamped with every file that the code comes from, and on any trouble compiles again.
"""

import hashlib
import pickle
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.ccallback import CFunc
from numba.core.serialize import dumps

from bayes_ur.core.errors import reraise_interrupt

Function = TypeVar("Function", bound=Callable[..., Any])
Notice = Callable[[], None] | None

# Sums may be reordered, so that they vectorise; NaN and infinity keep their meaning.
_OPTIONS = {"error_model": "numpy", "fastmath": {"reassoc", "contract"}}
_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"^from bayes_ur\.([\w.]+) import (\([^)]*|.*)", re.MULTILINE)


def jit(function: Function) -> Function:
    """Compile `function` with Numba on first use.

    A compiled caller gets a version of its own, which cannot unpack Python's objects and so compiles sooner.
    """
    outer = numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    inner = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    _keep_on_disk(outer, function, source_digest(Path(function.__code__.co_filename)))

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        return outer(*arguments, **keywords)

    vars(call).update(outer=outer, inner=inner, _numba_type_=numba.typeof(inner))  # the type does not keep it alive
    return cast(Function, call)


def inlined(compiled: Any) -> Any:
    """A `jit` function as a part of its caller, which saves optimising all that it calls a second time."""
    return numba.njit(inline="always")(compiled.__wrapped__)


def c_function(function: Callable[..., int], signature: Any, stamp: str, before_compiling: Notice = None) -> Any:
    """Compile `function` for C to call. `stamp` must change with anything that its code comes from."""
    compiled = CFunc(function, (signature.args, signature.return_type), locals={}, options=_OPTIONS)
    _keep_on_disk(compiled, function, stamp, before_compiling)
    compiled.compile()
    return compiled


def _keep_on_disk(compiled: Any, function: Callable[..., Any], stamp: str, on_miss: Notice = None) -> None:
    with suppress(RuntimeError, OSError):  # neither the install nor the user's cache folder can be written
        compiled._cache = _Cache(function, stamp, on_miss)  # noqa: SLF001 (Numba has no other way in)


@cache
def source_digest(source: Path) -> str:
    """Of this file, and of each file of compiled code that it imports, however indirectly."""
    text = source.read_bytes()
    digest = hashlib.sha256(text)
    for module, names in _IMPORT.findall(text):
        home = _PACKAGE.joinpath(*module.decode().split("."))
        for file in (home.with_suffix(".py"), *(home / f"{name}.py" for name in re.findall(r"\w+", names.decode()))):
            if file.is_file():
                content = file.read_bytes()  # which may hold a constant, if no compiled code
                digest.update(source_digest(file).encode() if b"\n@jit" in content else content)
    return digest.hexdigest()


class _CheckedFiles(IndexDataCacheFile):
    """Damaged machine code would crash the process, and stale code stays behind when a write fails."""

    def save(self, key: Any, data: Any) -> None:
        content = dumps(data)
        super().save(key, (self._checksum(key, content), content))

    def load(self, key: Any) -> Any:
        checksum, content = super().load(key) or ("", b"")
        return pickle.loads(content) if checksum == self._checksum(key, content) else None

    def _checksum(self, key: Any, content: bytes) -> str:
        return hashlib.sha256(f"{self._source_stamp}{key}".encode() + content).hexdigest()


class _Cache(FunctionCache):
    def __init__(self, function: Callable[..., Any], stamp: str, on_miss: Notice) -> None:
        super().__init__(function)
        self._on_miss = on_miss
        self._cache_file = _CheckedFiles(self._cache_path, self._impl.filename_base, stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            found = super().load_overload(sig, target_context)
        except Exception as error:  # a damaged pickle can raise anything
            reraise_interrupt(error)
            with suppress(OSError):
                self.flush()
            found = None
        if found is None and self._on_miss:
            self._on_miss()
        return found

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except Exception as error:
            reraise_interrupt(error)
