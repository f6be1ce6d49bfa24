"""Showing how far long work has come: on standard error, or in a notebook's cell."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from datetime import timedelta

Advance = Callable[[], None]

_REDRAW_SECONDS = 0.2
_LINES = 20


def reporting(title: str, total: int, show: bool | None) -> AbstractContextManager[Advance]:
    """A context that yields a function to call after each of `total` steps.

    A terminal or a notebook gets a bar that vanishes at the end, unless `show` is False. A log gets a few plain lines,
    if `show` is True.
    """
    if total and show is not False:
        if _in_notebook():
            return _cell(title, total)
        if sys.stderr is not None and sys.stderr.isatty():
            return _bar(title, total)
        if show:
            return nullcontext(_lines(title, total))
    return nullcontext(lambda: None)


def _in_notebook() -> bool:
    """Whether this process is a kernel, and has not merely imported one."""
    ipython = sys.modules.get("IPython")
    return hasattr(ipython and ipython.get_ipython(), "kernel")


@contextmanager
def _bar(title: str, total: int) -> Iterator[Advance]:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    options = {"transient": True, "redirect_stdout": False, "refresh_per_second": 1 / _REDRAW_SECONDS}
    with Progress(*columns, console=Console(stderr=True), **options) as bar:  # type: ignore[arg-type]
        task = bar.add_task(title, total=total)
        yield lambda: bar.advance(task)


@contextmanager
def _cell(title: str, total: int) -> Iterator[Advance]:
    """An output of the cell that is rewritten, and emptied at the end. A Rich bar would need ipywidgets."""
    from IPython.display import DisplayHandle

    handle, start, done, drawn = DisplayHandle(), time.monotonic(), 0, 0.0

    def advance() -> None:
        nonlocal done, drawn
        done += 1
        if (elapsed := time.monotonic() - start) > drawn + _REDRAW_SECONDS and done < total:
            (handle.update if drawn else handle.display)({"text/plain": _line(title, done, total, elapsed)}, raw=True)
            drawn = elapsed

    try:
        yield advance
    finally:
        if drawn:
            handle.update({"text/plain": "", "text/html": ""}, raw=True)


def _lines(title: str, total: int) -> Advance:
    start, done = time.monotonic(), 0

    def advance() -> None:
        nonlocal done
        done += 1
        if done * _LINES // total > (done - 1) * _LINES // total:
            print(_line(title, done, total, time.monotonic() - start), file=sys.stderr, flush=True)

    return advance


def _line(title: str, done: int, total: int, elapsed: float) -> str:
    return f"{title}: {done:,} of {total:,}, {timedelta(seconds=round(elapsed * (total - done) / done))} left"
