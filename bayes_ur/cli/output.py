"""Results on standard output, as tables or strict JSON, and messages on standard error."""

import io
import json
import math
import os
import shutil
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from bayes_ur.render.tables import Block, Table, as_text
from bayes_ur.render.text import terminal_text

SCHEMA_VERSION = 1


def print_json(results: Iterable[Mapping[str, Any]], **more: Any) -> None:
    """Print a list of results in the wrapper that all commands share. `more` adds keys beside "results"."""
    document = {"schema_version": SCHEMA_VERSION, **more, "results": list(results)}
    print(json.dumps(_strict(document), indent=2, allow_nan=False))


def _strict(value: Any) -> Any:
    """`value` in JSON's own types, with null for NaN and "inf" for infinity."""
    if hasattr(value, "tolist"):  # NumPy's arrays and scalars
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value if value is None or isinstance(value, str | int | float) else str(value)


def text_width() -> int | None:
    """The width at which to wrap paragraphs: a terminal's, or `COLUMNS`, or else none."""
    return shutil.get_terminal_size().columns if sys.stdout.isatty() or "COLUMNS" in os.environ else None


def one_screen() -> bool:
    """Whether results and warnings both go to a terminal, where a doubt need not stand twice."""
    return sys.stdout.isatty() and sys.stderr.isatty()


def print_blocks(blocks: Iterable[Block]) -> None:
    """Print tables, paragraphs and lists as plain text."""
    print(as_text([_spelled(block) if isinstance(block, Table) else block for block in blocks], text_width()))


def _spelled(table: Table) -> Table:
    """The table as the output's encoding will spell it, so that columns are measured on what is shown."""
    encoding, errors = sys.stdout.encoding or "utf-8", sys.stdout.errors or "strict"

    def spell(cells: Iterable[str]) -> list[str]:
        return [terminal_text(cell).encode(encoding, errors).decode(encoding) for cell in cells]

    rows, narrower = [spell(row) for row in table.rows], table.narrower and _spelled(table.narrower)
    return replace(table, headings=spell(table.headings), rows=rows, right=spell(table.right), narrower=narrower)


def print_file(text: str) -> None:
    """Print CSV or LaTeX. A file or a pipe gets UTF-8 whatever the locale, since that is what their readers expect."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode())
    else:
        print(text, end="")


def tell(message: object) -> None:
    """Print one line on standard error."""
    with suppress(OSError):  # with that closed too, there is nobody left to tell
        print(terminal_text(message), file=sys.stderr, flush=True)
