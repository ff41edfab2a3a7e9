"""The keywords of one call, as the library's options."""

from __future__ import annotations

import numbers
import os
import sys
import threading
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ._arguments import listed
from ._errors import wrong_type
from ._library import PROGRESS, WRITER, Callee, call, decoded, ffi, new, text_of

BAR_WIDTH = 30
LONLAT = "EPSG:4326"


def names_for(*kinds: str) -> list[str]:
    """The options that affect these kinds of call, in the order of their table."""
    chosen = {name for kind in kinds for name in text_of("options_get_names", kind).split()}
    return [name for name in text_of("options_get_names", "all").split() if name in chosen]


def defaults() -> dict[str, str]:
    """Every option, with its default."""
    return {name: text_of("options_get_text", None, name) for name in names_for("all")}


def system_text(crs: Any) -> str:
    """A text that covol reads, for a string or a CRS of pyproj or rasterio."""
    if hasattr(crs, "to_wkt"):
        code = crs.to_epsg(100)
        crs = f"EPSG:{code}" if code else crs.to_wkt()
    # The remarks in a WKT may hold the sign that parts attributes.
    return str(crs).replace(";", ",")


class Bar:
    """Shows the stages of a call on one line of standard error."""

    shown = ""

    def __call__(self, stage: str, fraction: float) -> None:
        bar = "#" * int(BAR_WIDTH * fraction)
        self.show(f"{stage:<12} [{bar:<{BAR_WIDTH}}] {fraction:4.0%}")

    def show(self, line: str) -> None:
        if line != self.shown:
            print(f"\r{line:<{len(self.shown)}}\r", end="", file=sys.stderr, flush=True)
            self.shown = line


class Settings:
    def __init__(self, keywords: Mapping[str, Any]) -> None:
        self._handle = new("options_create")
        self.keywords = {name: value for name, value in keywords.items() if value is not None}
        self.kept: list[object] = []
        """What the options may call or hold, which must live as long as they do."""
        self.system: str | None = None
        """That of the objects in memory which name none."""
        self.report_to(self.keywords.pop("progress", None))
        for name, value in self.keywords.items():
            self.set(name, value)

    def set(self, name: str, value: object) -> None:
        if isinstance(value, (bool, np.bool_)):
            value = "yes" if value else "no"
        elif isinstance(value, numbers.Integral):
            value = str(value)
        elif isinstance(value, numbers.Real):
            value = repr(float(value)).removesuffix(".0")
        elif isinstance(value, os.PathLike):
            value = os.fsdecode(value)
        elif hasattr(value, "to_wkt") and hasattr(value, "to_epsg"):
            value = system_text(value)
        elif name == "window":
            value = listed(name, value, 4)
        if not isinstance(value, str):
            raise wrong_type(name, value, "a string, a number or a boolean")
        call("options_set", self, name, value)

    def report_to(self, progress: Callable[[str, float], object] | None) -> None:
        if progress:
            told = progress
            callee = Callee(lambda stage, fraction: told(decoded(stage), fraction))
        elif threading.current_thread() is threading.main_thread():
            # Python sees Ctrl-C only while it runs, and only on this thread.
            callee = Callee(lambda *_: None)
        else:
            return
        self.kept.append(callee)
        call("options_set_progress", self, PROGRESS, callee, None)

    def catch_files(self) -> dict[str, bytearray]:
        """Files are written to the result, and not to the disk."""
        files: dict[str, bytearray] = {}

        def write(path: Any, length: int, piece: Any) -> None:
            files.setdefault(decoded(path), bytearray()).extend(ffi.buffer(piece, length))

        self.kept.append(Callee(write))
        call("options_set_writer", self, WRITER, self.kept[-1], None)
        return files
