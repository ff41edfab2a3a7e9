"""Runs one of the program's commands."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ._arguments import depth_of, file_path, flags, listed, real, word
from ._inputs import several, share_system, source, sources
from ._library import new
from ._settings import LONLAT, Settings

OUTPUTS = ("output", "plot", "report", "changes", "map")
REPEATABLE = ("bathymetry", "land", "lines", "spacing")
SYSTEM_GIVERS = ("mesh", "outline", "land", "bathymetry")
COUNTS = {"region": 4, "box": 2, "within": 4}


def texts(name: str, value: Any, settings: Settings) -> list[str]:
    if name in OUTPUTS:
        return [file_path(name, value)]
    if name in REPEATABLE:
        return sources(name, value, settings)
    if name == "passage":
        return [listed(name, getattr(path, "coords", path)) for path in several(name, value)]
    if name in ("sphere", "periodic"):
        is_radius = name == "sphere" and not isinstance(value, str)
        return [repr(real(name, value)) if is_radius else file_path(name, word(name, value))]
    if name in COUNTS and (name != "within" or depth_of(value) == 1):
        return [listed(name, value, COUNTS[name])]
    return [source(name, value, settings)]


def is_mask(value: Any) -> bool:
    first = value[0] if isinstance(value, (list, tuple)) and value else value
    return isinstance(first, bool) or str(getattr(first, "dtype", "")) == "bool"


def run(command: str, inputs: Mapping[str, Any], settings: Settings) -> Any:
    """The handle of its mesh."""
    given = {name: value for name, value in inputs.items() if value is not None}
    mask = flags("within", given.pop("within"), None) if is_mask(given.get("within")) else None
    share_system({name: given.get(name) for name in SYSTEM_GIVERS}, settings)
    if "sphere" in given and not settings.keywords.keys() & {"crs", "coordinates"}:
        settings.system = LONLAT
    lines = [f"{name}={text}" for name, value in given.items() for text in texts(name, value, settings)]
    return new("mesh_run", command, "\n".join(lines), 0 if mask is None else len(mask), mask, settings)
