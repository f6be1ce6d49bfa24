"""From a path, a stream or a DataFrame to grids of cells. A file's format is told by its content, not its name."""

import gzip
import io
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, Any
from zipfile import ZipFile

import pandas as pd

from bayes_ur.core.errors import InputError
from bayes_ur.core.frames import as_pandas
from bayes_ur.io.cells.grid import MAX_BYTES, MOST_ROWS, Grid, check_size
from bayes_ur.io.formats.delimited import text_grid
from bayes_ur.io.formats.encodings import decode
from bayes_ur.io.formats.frames import frame_grid, parquet_grid
from bayes_ur.io.formats.stata import stata_grid
from bayes_ur.io.formats.workbooks import check_extent, sheets
from bayes_ur.io.tables.long_form import check_length

Sheets = dict[str, Callable[[], Grid]]

_HEAD = 2**17  # characters
_STATA = re.compile(rb"<stata_dta>|[\x68\x69\x6c\x6e-\x73][\x01\x02]\x01\x00")
_LINE_WITH_DIGIT = re.compile(r"[0-9][^\r\n]*")
_WORKBOOK_PARTS = {"[Content_Types].xml", "content.xml"}


def open_source(source: Any, encoding: str | None, decimal: str | None) -> Sheets:
    """For each sheet of a source, a function that loads it. The files of a zip archive count as sheets."""
    source = source if isinstance(source, os.PathLike) or hasattr(source, "read") else as_pandas(source)
    if isinstance(source, pd.Series):
        source = source.to_frame("y" if source.name is None else source.name)
    if isinstance(source, pd.DataFrame):
        return {"": partial(frame_grid, source, source.attrs.get("name", "the table"))}
    raw, name = _contents(source)
    if raw.startswith(b"\x1f\x8b"):
        with _damage(name, "gzip"):
            check_size(gzip.GzipFile(fileobj=io.BytesIO(raw)).seek(MAX_BYTES + 1), name, " when unpacked")
            raw = gzip.decompress(raw)
    return _sheets(raw, name, encoding, decimal, nested=False)


def _sheets(raw: bytes, name: str, encoding: str | None, decimal: str | None, *, nested: bool) -> Sheets:
    if raw.startswith(b"PK\x03\x04"):
        with _damage(name, "workbook or zip"):
            archive = ZipFile(io.BytesIO(raw))
            check_size(sum(member.file_size for member in archive.infolist()), name, " when unpacked")
            if _WORKBOOK_PARTS.isdisjoint(archive.namelist()):
                return {} if nested else _members(archive, name, encoding, decimal)
            check_extent(archive, name)
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        with _damage(name, "workbook"):
            return {title: _damage(name, "workbook")(load) for title, load in sheets(raw, name).items()}
    if raw.startswith(b"PAR1") and b"\0" in raw:
        return {"": _damage(name, "Parquet")(partial(parquet_grid, raw, name))}
    if _STATA.match(raw):
        return {"": _damage(name, "Stata")(partial(stata_grid, raw, name))}
    return {"": partial(_text, raw, name, encoding, decimal)}


def _members(archive: ZipFile, name: str, encoding: str | None, decimal: str | None) -> Sheets:
    found = {}
    for member in archive.infolist():
        if not member.is_dir() and not Path(member.filename).name.startswith("."):
            inner = _sheets(archive.read(member), f"{member.filename} in {name}", encoding, decimal, nested=True)
            found.update({f"{member.filename} {title}".strip(): load for title, load in inner.items()})
    return found


def _text(raw: bytes, name: str, encoding: str | None, decimal: str | None) -> Grid:
    text, notes = decode(raw, name, encoding)
    head = text[: max(text.rfind(end, 0, _HEAD) for end in "\r\n") + 1 or _HEAD]
    rows = sum(1 for _ in islice(_LINE_WITH_DIGIT.finditer(text), MOST_ROWS + 1))
    check_length(name, rows, partial(text_grid, head, name, decimal))
    return text_grid(text, name, decimal, notes)


def _contents(source: Any) -> tuple[bytes, str]:
    if isinstance(source, str) and source == "-":
        if sys.stdin is None:
            raise InputError("Standard input is closed.")
        return _drain(getattr(sys.stdin, "buffer", sys.stdin), "standard input")
    if hasattr(source, "read"):
        return _drain(source, Path(str(getattr(source, "name", "the input"))).name)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"The source must be a path, an open file or a DataFrame, not a {type(source).__name__}.")
    name = os.fsdecode(source)
    if re.match(r"\w+://", name):
        raise InputError(f"{name} is a web address. Download the file first.")
    path = Path(os.path.expanduser(name))
    try:
        if path.is_dir():
            raise InputError(f"{name} is a folder, not a file.")
        check_size(path.stat().st_size, name)
        with path.open("rb") as file:
            return _drain(file, path.name)
    except FileNotFoundError:
        raise InputError(f"{name} does not exist: there is no such file.") from None
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror or error}.") from None


def _drain(stream: IO[Any], name: str) -> tuple[bytes, str]:
    contents = io.BytesIO()
    try:
        while chunk := stream.read(2**20):
            contents.write(chunk.encode(errors="surrogateescape") if isinstance(chunk, str) else chunk)
            check_size(contents.tell(), name)
    except UnicodeError:
        raise InputError(f"{name} is not text in the encoding that it was opened with. Give its path.") from None
    return contents.getvalue(), name


@contextmanager
def _damage(name: str, kind: str) -> Iterator[None]:
    """Turn whatever a library raises on a damaged file into one line. A panic in Rust is not an `Exception`."""
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise InputError(f"Cannot read {name} as a {kind} file: it is damaged, cut short or encrypted.") from error
