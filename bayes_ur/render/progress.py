"""Showing how far long work has come, on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

_REDRAW_SECONDS = 0.2
_LINES = 20


@contextmanager
def reporting(title: str, total: int, show: bool | None) -> Iterator[Callable[[], None]]:
    """Yield a function to call after each of `total` steps.

    A terminal or a notebook gets a bar, unless `show` is False. A log gets a few plain lines, if `show` is True.
    """
    watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if not total or not (watched if show is None else show):
        yield lambda: None
    elif watched and "ipykernel" not in sys.modules:
        with _bar(title, total) as advance:
            yield advance
    else:
        # A notebook redraws a line after a carriage return, where a Rich bar would need ipywidgets.
        yield _lines(title, total, redrawn=watched)


@contextmanager
def _bar(title: str, total: int) -> Iterator[Callable[[], None]]:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    options = {"transient": True, "redirect_stdout": False, "refresh_per_second": 1 / _REDRAW_SECONDS}
    with Progress(*columns, console=Console(stderr=True), **options) as bar:  # type: ignore[arg-type]
        task = bar.add_task(title, total=total)
        yield lambda: bar.advance(task)


def _lines(title: str, total: int, *, redrawn: bool) -> Callable[[], None]:
    start, done, steps = time.monotonic(), 0, 100 if redrawn else _LINES

    def advance() -> None:
        nonlocal done
        done += 1
        if done * steps // total > (done - 1) * steps // total:
            left = timedelta(seconds=round((time.monotonic() - start) * (total - done) / done))
            line = f"{title}: {done:,} of {total:,}, {left} left"
            print(line, end="\r" if redrawn and done < total else "\n", file=sys.stderr, flush=True)

    return advance
