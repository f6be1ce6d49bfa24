"""Writing Matplotlib figures to files."""

import warnings
from pathlib import Path
from typing import Any

from bayes_ur.core.errors import InferenceWarning, InputError
from bayes_ur.render.files import PathLike, check_writable, replacing

_SUFFIXES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg")


def check_picture(path: PathLike) -> None:
    """Refuse a picture that cannot be written, before any time is spent on what it would show."""
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise InputError(f"Cannot tell which kind of picture {path} is to be. End its name in .png, .pdf or .svg.")
    check_writable(path)


def save_picture(figure: Any, path: PathLike) -> None:
    """Write a figure in the format that the file's name asks for."""
    check_picture(path)
    with replacing(path) as temporary:
        write_picture(figure, temporary, Path(path).suffix[1:].lower())


def write_picture(figure: Any, target: Any, kind: str) -> None:
    """Write a figure to a path or a stream, with one warning in place of Matplotlib's for each missing letter."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        figure.savefig(target, format=kind)
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        if "missing from" not in message:
            warnings.warn(message, stacklevel=2)
    if any("missing from" in str(warning.message) for warning in caught):
        advice = "The picture's font lacks some letters of a name. Set font.family in your matplotlibrc, or rename it."
        warnings.warn(advice, InferenceWarning, stacklevel=2)
