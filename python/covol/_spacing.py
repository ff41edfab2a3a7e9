"""The wanted edge length at each point."""

from __future__ import annotations

import functools
import re
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Reals, ints, reals
from ._errors import InputError, fault
from ._inputs import Inputs, SpacingInputs, read_bathymetry, sources
from ._keywords import Keywords
from ._library import call, new
from ._objects import Owner, takes
from ._settings import Settings

if TYPE_CHECKING:
    from typing_extensions import Unpack

WITH_UNIT = re.compile(r"[\d.e+-]+ *k?m")
LIMITS = ("h_min", "h_max", "gradient")


def read_spacing(spacing: SpacingInputs | None, settings: Settings) -> Any:
    """The handle of the least of some spacings, or None. It lasts as long as the settings."""

    def read(text: str) -> Any:
        if WITH_UNIT.fullmatch(text):
            remedy = "outside a whole job, give a bare number in the unit of the coordinates"
            raise fault(InputError, "spacing", f"spacing is {text}; {remedy}")
        try:
            length = float(text)
        except ValueError:
            return new("spacing_read", text, settings)
        return new("spacing_create_constant", length)

    handles = [read(text) for text in sources("spacing", spacing, settings)]
    return functools.reduce(functools.partial(new, "spacing_create_minimum"), handles) if handles else None


class Spacing(Owner):
    """The wanted edge length at each point. Jobs take their spacings directly, and this is for looking at one."""

    _kind = "spacing"
    _settings: Settings | None = None
    """These keep its functions alive."""

    @takes("read", besides=("spacing_variable", *LIMITS))
    def __init__(self, spacing: SpacingInputs, **keywords: Unpack[Keywords]) -> None:
        """The least of one or more spacings, in any form that `covol.mesh` takes."""
        self._settings = Settings(keywords)
        self._handle = read_spacing(spacing, self._settings)
        if self._handle is None:
            raise fault(InputError, "spacing", "spacing is empty")
        if self._settings.keywords.keys() & set(LIMITS):
            self._handle = new("spacing_create_limited", self, self._settings)

    @staticmethod
    @takes("mesh", "bathymetry")
    def from_bathymetry(bathymetry: Inputs, region: ArrayLike | None = None, **keywords: Unpack[Keywords]) -> Spacing:
        """beta * sqrt(g * depth), within h_min, h_max and gradient."""
        settings = Settings(keywords)
        return Spacing._adopt(
            new("spacing_create_from_bathymetry", read_bathymetry(bathymetry, region, settings), settings)
        )

    @staticmethod
    @takes()
    def on_triangles(points: ArrayLike, triangles: ArrayLike, values: ArrayLike) -> Spacing:
        """Linear in each triangle, from a value at each point."""
        sites, corners = (reals("points", points, None, 2), ints("triangles", triangles, None, 3))
        lengths = reals("values", values, len(sites))
        return Spacing._adopt(new("spacing_create_mesh", len(sites), sites, len(corners), corners, lengths, 0))

    @takes(besides=LIMITS)
    def limited(self, **keywords: Unpack[Keywords]) -> Spacing:
        """A copy that keeps to h_min, h_max and gradient."""
        return Spacing._adopt(new("spacing_create_limited", self, Settings(keywords)))

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Reals:
        """Its values at these points."""
        points = reals("points", np.stack(np.broadcast_arrays(reals("x", x), reals("y", y)), axis=-1))
        values = np.empty(points.shape[:-1])
        call("spacing_evaluate", self, values.size, points, values.reshape(-1))
        return values
