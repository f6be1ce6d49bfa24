"""The commands, and the one place where errors and warnings become plain lines."""

import os
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import wraps
from importlib import import_module
from typing import Annotated, Any

import typer

from bayes_ur.cli.output import tell
from bayes_ur.core.errors import InferenceWarning, InputError
from bayes_ur.core.version import __version__

_BAD_INPUT = 2
_CLOSED_PIPE = 141  # the shell's status for a process that SIGPIPE ended
# Each command, and the module that holds its function `command`.
_COMMANDS = {
    "compare": "compare",
    "rolling": "rolling",
    "varying": "varying",
    "periods": "periods",
    "fit": "fit",
    "test": "unit_root",
    "pool": "pool",
    "sensitivity": "sensitivity",
    "study": "study",
    "inspect": "inspect",
}


def run(arguments: Sequence[str]) -> int:
    """Run one command line, and return its exit status."""
    if sys.stdout is None:
        tell("Error: Cannot write the output: it is closed.")
        return _BAD_INPUT
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_root)
    for name, module in _COMMANDS.items():
        app.command(name)(_guarded(import_module(f"bayes_ur.cli.commands.{module}").command))
    try:
        try:
            app(list(arguments), prog_name="bayes-ur")
        finally:
            sys.stdout.flush()
    except SystemExit as stop:
        return int(stop.code or 0)
    except OSError as error:
        return _failed_output(error)
    return 0


def _print_version(asked: bool) -> None:
    if asked:
        print(f"bayes-ur {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    """How persistent is a time series? Bayesian and classical intervals for ρ, the sum of the AR coefficients."""


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    """`command`, ending in a one-line message whenever the fault is not the program's."""

    @wraps(command)
    def guarded(**options: Any) -> None:
        try:
            with _plain_warnings():
                try:
                    command(**options)
                finally:
                    sys.stdout.flush()
        except InputError as error:
            tell(f"Error: {error}")
            raise typer.Exit(_BAD_INPUT) from None
        except MemoryError:
            tell("Error: Out of memory. Use a shorter series, or fewer draws or workers.")
            raise typer.Exit(_BAD_INPUT) from None
        except OSError as error:
            raise typer.Exit(_failed_output(error)) from None

    return guarded


def _failed_output(error: OSError) -> int:
    """Say what could not be written, and return the exit status."""
    if error.filename is None:  # Python would try again to write what is left as it exits, and complain
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    tell(f"Error: {error.filename or 'Cannot write the output'}: {error.strerror or error}.")
    return _CLOSED_PIPE if isinstance(error, BrokenPipeError) else _BAD_INPUT


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Print each warning once, without the line of code that raised it."""
    seen = set()

    def show(message: Warning | str, *_: Any, **__: Any) -> None:
        if str(message) not in seen:
            seen.add(str(message))
            tell(f"Warning: {message}")

    with warnings.catch_warnings(action="always", category=InferenceWarning):
        warnings.showwarning = show
        yield
