"""A region to be meshed, built part by part."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Ints, Reals, ints, real, reals, whole, word
from ._inputs import Input, Inputs, SpacingInputs, bathymetry_paths, read_bathymetry, read_domain, source, sources
from ._keywords import Keywords
from ._library import call, new
from ._mesh import Mesh
from ._objects import Owner, takes
from ._settings import Settings
from ._spacing import Spacing, read_spacing

if TYPE_CHECKING:
    from typing_extensions import Unpack


def counted(points: ArrayLike) -> tuple[int, Reals]:
    rows = reals("points", points, None, 2)
    return len(rows), rows


def tags_of(tags: ArrayLike | None, count: int) -> Ints | None:
    return None if tags is None else ints("tags", tags, count)


def replayed(first: Callable[[], Domain], *changes: functools.partial[Domain]) -> Domain:
    domain = first()
    for change in changes:
        domain = change.func(domain, *change.args, **change.keywords)
    return domain


class Domain(Owner):
    """A region to be meshed. Jobs take their outlines directly, and this is for building one or looking at it."""

    _kind = "domain"

    @takes("read")
    def __init__(self, outline: Input | None = None, **keywords: Unpack[Keywords]) -> None:
        """The sea in an outline or in a box (west, east, south, north), or else an empty domain."""
        settings = Settings(keywords)
        self._handle = new("domain_create", settings) if outline is None else read_domain("outline", outline, settings)

    @staticmethod
    @takes()
    def sphere(radius: float) -> Domain:
        """A whole sphere."""
        return Domain._adopt(new("domain_create_sphere", real("radius", radius)))

    @staticmethod
    @takes()
    def periodic(width: float, height: float, repeats_x: bool = True, repeats_y: bool = True) -> Domain:
        """A box from the origin, which has walls where it does not repeat."""
        size = real("width", width), real("height", height)
        return Domain._adopt(new("domain_create_periodic", *size, bool(repeats_x), bool(repeats_y)))

    @staticmethod
    @takes("mesh", "bathymetry")
    def from_bathymetry(bathymetry: Inputs, region: ArrayLike | None = None, **keywords: Unpack[Keywords]) -> Domain:
        """What is below sea level."""
        return Domain._adopt(
            new("domain_create_from_bathymetry", read_bathymetry(bathymetry, region, Settings(keywords)))
        )

    @staticmethod
    @takes("read")
    def from_land(land: Input, region: ArrayLike, **keywords: Unpack[Keywords]) -> Domain:
        """A box, less the land in it."""
        settings = Settings(keywords)
        return Domain._adopt(
            new("domain_read_land", source("land", land, settings), reals("region", region, 4), settings)
        )

    def _remember(self, call: functools.partial[Any]) -> None:
        """A domain that is built in a loop keeps a list of its changes, and not every domain that came before."""
        is_change = call.func is not Domain and call.args and isinstance(call.args[0], Domain)
        if is_change and (before := call.args[0]._recipe):
            steps = before.args if before.func is replayed else (before,)
            call = functools.partial(replayed, *steps, functools.partial(call.func, *call.args[1:], **call.keywords))
        self._recipe = call

    def _describe(self) -> str:
        if self._recipe and self._recipe.func is replayed:
            return f"from {self._recipe.args[-1].func.__qualname__}()"
        return super()._describe()

    def _changed(self, verb: str, *arguments: Any) -> Domain:
        return self._changed_by(verb, [arguments])

    def _changed_by(self, verb: str, calls: list[tuple[Any, ...]]) -> Domain:
        copy = Domain._adopt(new("domain_copy", self))
        for arguments in calls:
            call(f"domain_{verb}", copy, *arguments)
        return copy

    @takes()
    def with_ring(self, points: ArrayLike, tags: ArrayLike | None = None) -> Domain:
        """Adds a closed ring, with a tag for the segment after each point. The sea is inside an odd number of rings."""
        count, rows = counted(points)
        return self._changed("add_ring", count, rows, tags_of(tags, count), 0)

    @takes()
    def with_segments(
        self, points: ArrayLike, segments: ArrayLike, tags: ArrayLike | None = None, basin: int | None = None
    ) -> Domain:
        """Adds segments of the outline in any order. With `basin`, they enclose a sea whose triangles get that tag."""
        pairs = ints("segments", segments, None, 2)
        given, own_tags = ((*counted(points), len(pairs), pairs), tags_of(tags, len(pairs)))
        if basin is None:
            return self._changed("add_segments", *given, own_tags, 0)
        return self._changed("add_basin", *given, whole("basin", basin), own_tags, 0)

    @takes()
    def with_line(
        self,
        points: ArrayLike,
        role: Literal["constraint", "passage", "blockage", "levee"] = "constraint",
        tag: int = 0,
        level: float | None = None,
    ) -> Domain:
        """Adds a line. `level` is a passage's least depth or a levee's height, in metres."""
        metres = None if level is None else np.array([real("level", level)])
        return self._changed("add_line", word("role", role), *counted(points), whole("tag", tag), metres, 0)

    @takes("read")
    def with_lines(self, lines: Inputs, **keywords: Unpack[Keywords]) -> Domain:
        """Adds features, each by its column role."""
        settings = Settings(keywords)
        return self._changed_by("add_lines", [(path, settings) for path in sources("lines", lines, settings)])

    @takes()
    def with_region(self, points: ArrayLike, tag: int) -> Domain:
        """Gives a tag to the triangles inside a ring."""
        return self._changed("add_region", *counted(points), whole("tag", tag), 0)

    @takes()
    def with_fixed_points(self, points: ArrayLike) -> Domain:
        """Adds points that become pinned vertices."""
        return self._changed("add_fixed_points", *counted(points), 0)

    @takes("mesh", "bathymetry")
    def with_floodplain(self, bathymetry: Inputs, **keywords: Unpack[Keywords]) -> Domain:
        """Gives back to the sea the land that is below `floodplain`."""
        settings = Settings(keywords)
        bed = new("bathymetry_read_for_domain", bathymetry_paths(bathymetry, settings), self, settings)
        return self._changed("add_floodplain", bed, settings)

    @takes("read")
    def without_land(self, land: Inputs, **keywords: Unpack[Keywords]) -> Domain:
        """Takes polygons out of the sea."""
        settings = Settings(keywords)
        return self._changed_by("remove_land", [(path, settings) for path in sources("land", land, settings)])

    @takes("read")
    def clipped(self, region: ArrayLike, **keywords: Unpack[Keywords]) -> Domain:
        """Keeps the sea within a box, whose sides are open."""
        return self._changed("clip", reals("region", region, 4), Settings(keywords))

    @takes("mesh", "read")
    def cleaned(self, spacing: SpacingInputs | None = None, **keywords: Unpack[Keywords]) -> Domain:
        """Cleans the coast at the scale of a spacing."""
        settings = Settings(keywords)
        return self._changed("clean", read_spacing(spacing, settings), settings)

    @takes("mesh", "read")
    def spacing(self, spacing: SpacingInputs | None = None, **keywords: Unpack[Keywords]) -> Spacing:
        """The spacing that a mesh of it would follow."""
        settings = Settings(keywords)
        made = Spacing._adopt(new("spacing_create_for_domain", self, read_spacing(spacing, settings), settings))
        made._settings = settings
        return made

    @takes("mesh", "read")
    def first_mesh(self, spacing: SpacingInputs | None = None, **keywords: Unpack[Keywords]) -> Mesh:
        """Its mesh as it stands, neither cleaned nor optimised."""
        settings = Settings(keywords)
        return Mesh._made(new("mesh_generate_unoptimised", self, read_spacing(spacing, settings), settings), settings)

    def validate(self) -> None:
        """Raises an error unless the outline is closed, does not cross itself and holds some sea."""
        call("domain_check", self, Settings({}))

    @property
    def region(self) -> Reals:
        """Its west, east, south and north."""
        found = np.empty(4)
        call("domain_get_region", self, found)
        return found

    def _listed(self, what: str, *shape: int) -> tuple[Reals, Ints]:
        count = np.zeros(1, np.int64)
        call(f"domain_get_{what}", self, count, 0, None, None)
        places, codes = np.empty((count[0], *shape)), np.empty(count[0], np.int32)
        call(f"domain_get_{what}", self, count, len(codes), places, codes)
        return places, codes

    def segments(self) -> tuple[Reals, Ints]:
        """The two ends of each segment of the outline and the constraints, and their tags."""
        return self._listed("segments", 2, 2)

    def changes(self) -> tuple[Reals, Ints]:
        """Where cleaning changed the coast, and the kind of each change."""
        return self._listed("changes", 2)
