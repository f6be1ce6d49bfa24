"""Results on disk: a DataTree as netCDF, stamped with its format and a checksum, and the samples that it rests on."""

import hashlib
import io
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import datetime, timezone
from pathlib import Path
from typing import Any

import h5netcdf
import numpy as np
import pandas as pd
import xarray as xr

from bayes_ur.core.dates.index import plain_labels
from bayes_ur.core.dates.spacing import spacing_of
from bayes_ur.core.errors import InputError, reraise_interrupt
from bayes_ur.core.notes import Doubt, Note
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples.derive import assemble
from bayes_ur.core.series import Observations
from bayes_ur.core.terms import Regressors, Terms
from bayes_ur.core.version import __version__
from bayes_ur.render.files import PathLike, replacing

_STAMPS = ("format", "format_version", "settings", "checksum")
_MESSAGES = "sample_stats/divergence_message"


def write(tree: xr.DataTree, path: PathLike, kind: str, version: int, settings: Mapping[str, Any]) -> None:
    """Write the tree in the format `kind`, with the JSON `settings` on its root, or leave what was there."""
    tree = tree.copy()
    stamp = {"format": kind, "format_version": version, "settings": json.dumps(settings)}
    tree.attrs = {"bayes_ur_version": __version__, **tree.attrs, **stamp}
    with replacing(path) as temporary:
        content = io.BytesIO()  # HDF5 may crash the process when the disk fills up under it
        tree.to_netcdf(content, engine="h5netcdf")
        # The checksum is of what reads back, since netCDF changes some values: None becomes NaN or empty text.
        with xr.open_datatree(io.BytesIO(content.getvalue()), engine="h5netcdf", cache=False) as stored:
            checksum = _checksum(stored)
        with h5netcdf.File(content, "r+") as file:
            file.attrs["checksum"] = checksum
        temporary.write_bytes(content.getvalue())


def read(path: PathLike, newest: Mapping[str, int]) -> tuple[str, xr.DataTree, dict[str, Any]]:
    """The format, the tree and the settings of a file. `newest` has the latest version of each format that will do."""
    if not Path(path).expanduser().is_file():
        raise InputError(f"There is no file {path}.")
    try:
        with xr.open_datatree(Path(path).expanduser(), engine="h5netcdf") as stored:
            tree = stored.load()
    except Exception as error:  # damage can raise anything
        reraise_interrupt(error)
        raise InputError(f"{path} is not a saved posterior, or is damaged: it cannot be read as netCDF.") from error
    kind, version = str(tree.attrs.get("format")), tree.attrs.get("format_version")
    if kind not in newest:
        raise InputError(f"{path} is a netCDF file, but not one that Posterior.save wrote.")
    if version not in range(1, newest[kind] + 1):
        raise InputError(
            f"{path} has format {version}, from bayes-ur {tree.attrs.get('bayes_ur_version')}. This is {__version__}: "
            "upgrade to open it."
        )
    try:
        intact = "checksum" not in tree.attrs or tree.attrs["checksum"] in map(_checksum, _readings(tree))
        settings = json.loads(tree.attrs["settings"])
    except (KeyError, TypeError, ValueError):
        intact = False
    if not intact:
        raise InputError(f"{path} is damaged: its contents do not match their checksum. Restore it, or fit again.")
    tree.attrs = {name: value for name, value in tree.attrs.items() if name not in _STAMPS}
    return kind, tree, settings


def _readings(tree: xr.DataTree) -> Iterator[xr.DataTree]:
    """The tree as it was read, and then as it stood before it was written, which is what format 2's checksum is of.

    The two differ where nutpie gave None as the message of a draw that did not diverge.
    """
    yield tree
    with suppress(KeyError):
        messages, before = tree[_MESSAGES].to_numpy().astype(object), tree.copy()
        messages[pd.isna(messages) | (messages == "")] = None
        if all(isinstance(message, str | None) for message in messages.flat):
            before[_MESSAGES] = xr.Variable(tree[_MESSAGES].dims, messages)
            yield before


def _checksum(tree: xr.DataTree) -> str:
    """Of the settings, the numbers and the labels, however netCDF chooses to store them."""
    digest = hashlib.sha256(str(tree.attrs["settings"]).encode())
    for node in sorted(tree.subtree, key=lambda node: node.path):
        for name, variable in sorted(node.to_dataset().variables.items()):
            if variable.dtype.kind in "fiub":
                values = np.asarray(variable.values, dtype="<f8")
                content = np.where(np.isnan(values), np.nan, values).astype("<f8").tobytes()
            else:
                content = json.dumps([item for item in variable.values.flat if isinstance(item, str)]).encode()
            digest.update(f"{node.path}/{name}".encode() + content)
    return digest.hexdigest()


def encode_notes(notes: Iterable[str]) -> list[list[Any]]:
    """Each note's text, whether it is a doubt, its code, and whom it names."""
    return [[note, isinstance(note, Doubt), getattr(note, "code", ""), getattr(note, "about", "")] for note in notes]


def decode_notes(rows: Iterable[list[Any]]) -> tuple[str, ...]:
    """The inverse of `encode_notes`."""
    return tuple((Doubt if doubt else Note)(text, *rest) for text, doubt, *rest in rows)


def encode_sample(sample: Sample) -> tuple[xr.Dataset, dict[str, Any]]:
    """A sample's arrays, and the rest of it for JSON."""
    (codes, dates), terms, series = _encode_index(sample.index), sample.terms, sample.series
    arrays: dict[str, Any] = {"code": ("position", codes), "value": ("position", sample.values)}
    if series.excluded.any():
        arrays["excluded"] = ("position", series.excluded)
    if terms.regressors:
        arrays["regressors"] = (("column", "position"), terms.regressors.values)
    if terms.phases is not None:
        arrays["season"] = ("position", terms.phases)
    if getattr(sample.index, "tz", None):
        arrays["label"] = ("position", plain_labels(sample.index))
    settings = {"name": sample.name, "dates": dates, "order": sample.order, "regressors": terms.regressors.names}
    settings |= {name: getattr(series, name) for name in ("excluded_ends", "excluded_after", "transformation")}
    settings |= {
        name: getattr(terms, name) for name in ("trend", "breaks", "seasons", "slope_breaks", "unknown_breaks")
    }
    return xr.Dataset(arrays), settings


def decode_sample(arrays: Mapping[Any, Any], settings: Mapping[str, Any]) -> Sample:
    """The inverse of `encode_sample`."""
    values = np.asarray(arrays["value"])
    index = _decode_index(np.asarray(arrays["code"]), np.asarray(arrays.get("label", ())), **settings["dates"])
    excluded = np.asarray(arrays.get("excluded", np.zeros(len(values))), bool)
    series = Observations(
        values, index, settings["name"], (), spacing_of(index), excluded, tuple(settings["excluded_ends"]),
        settings["transformation"], excluded_after=settings.get("excluded_after", 0),
    )  # fmt: skip
    regressors = Regressors(tuple(settings["regressors"]), np.asarray(arrays.get("regressors", np.empty((0, 0)))))
    terms = Terms(
        settings["trend"], tuple(settings["breaks"]), settings["seasons"], tuple(settings["slope_breaks"]), regressors,
        settings["unknown_breaks"], np.asarray(arrays["season"]) if "season" in arrays else None,
    )  # fmt: skip
    return assemble(series, terms, settings["order"], spare=1)  # its length was checked before it was saved


def _encode_index(index: pd.Index) -> tuple[Any, dict[str, Any]]:
    """Numbers or text for each date, and how to read them."""
    about: dict[str, Any] = {"name": None if index.name is None else str(index.name)}
    if isinstance(index, pd.PeriodIndex):
        return index.asi8, {**about, "kind": "period", "frequency": index.freqstr}
    if isinstance(index, pd.TimedeltaIndex):
        return index.asi8, {**about, "kind": "timedelta", "unit": index.unit}
    if not isinstance(index, pd.DatetimeIndex):
        return plain_labels(index), {**about, "kind": "plain"}
    if isinstance(week := index.freq, pd.offsets.CustomBusinessDay):
        mask = week.calendar.weekmask.astype(int).tolist()
        about["week"] = {
            "n": week.n,
            "weekmask": "".join(map(str, mask)),
            "holidays": list(map(str, week.calendar.holidays)),
        }
    return index.asi8, {**about, "kind": "datetime", "unit": index.unit, "zone": index.tz and str(index.tz)}


def _decode_index(
    codes: Any, labels: Any, *, name: str | None, kind: str, frequency: str = "", unit: str = "", zone: Any = None,
    week: Any = None,
) -> pd.Index:  # fmt: skip
    if kind == "period":
        return pd.PeriodIndex.from_ordinals(codes, freq=frequency, name=name)
    if kind == "timedelta":
        return pd.TimedeltaIndex(codes.astype(f"timedelta64[{unit}]"), name=name)
    if kind != "datetime":
        return pd.Index(codes.tolist(), name=name)
    index = pd.DatetimeIndex(codes.astype(f"datetime64[{unit}]"), name=name)
    if zone:
        index = _in_zone(index.tz_localize("UTC"), zone, labels)
    if week:
        with suppress(ValueError):
            index = pd.DatetimeIndex(index, freq=pd.offsets.CustomBusinessDay(**week))
    return index


def _in_zone(index: pd.DatetimeIndex, zone: str, labels: Any) -> pd.DatetimeIndex:
    """The dates in the zone that prints as `zone`, and gives these `labels`. A name alone can be any fixed offset's."""
    from dateutil import tz

    quoted = re.sub(r"^\w+\('?|'?\)$", "", zone)  # dateutil prints tzfile('/usr/share/zoneinfo/Europe/Paris')
    steps = re.split(r"[/\\]+", quoted)
    offset = datetime.fromisoformat(labels[-1]).utcoffset()
    assert offset is not None
    names = [zone, *("/".join(steps[start:]) for start in range(len(steps)))]
    candidates: list[Any] = [name for name in names if name and not name.startswith("/")]
    with suppress(ValueError):
        candidates.append(tz.gettz(quoted or None) or "UTC")
    for candidate in (*candidates, timezone(offset, zone)):
        with suppress(KeyError, ValueError, TypeError, OSError):
            if (plain_labels(moved := index.tz_convert(candidate)) == labels).all():
                return moved
    return pd.DatetimeIndex([datetime.fromisoformat(text).replace(tzinfo=None) for text in labels], name=index.name)
