"""The values of flags, read from their text."""

from contextlib import suppress
from typing import Any


def parse_dates(given: list[str] | None) -> list[str]:
    """The dates of a flag that can be repeated, and that takes several between commas."""
    return [date.strip() for dates in given or () for date in dates.split(",")]


def parse_order(text: str | None) -> Any:
    """An order as a number, or the name of a criterion."""
    try:
        return None if text is None else int(text)
    except ValueError:
        return str(text).lower()


def parse_value(text: str) -> bool | int | float | str:
    """An option's value, as a number or a truth value if it is one."""
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text
