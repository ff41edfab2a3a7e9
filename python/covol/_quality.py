"""How good a mesh is, in itself and for a model."""

from __future__ import annotations

import html
import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._arguments import FilePath, Reals, file_path, word
from ._keywords import Keywords
from ._library import call, text_of
from ._objects import Owner, takes
from ._settings import Settings

if TYPE_CHECKING:
    from pandas import DataFrame
    from typing_extensions import Unpack

STATISTICS = ("min", "mean", "max", "mad")


class Table(Owner):
    def to_dict(self) -> dict[str, Any]:
        """All of it, as the program gives it in JSON."""
        return dict(json.loads(text_of(f"{self._kind}_get_text", self, "json", 0)))

    def __str__(self) -> str:
        return text_of(f"{self._kind}_get_text", self, "table", 0)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"


class Report(Table):
    """The quality of a mesh. `report["qd_min"]` is one figure, and printing it gives the table."""

    _kind = "report"
    _mesh: Owner

    def __getitem__(self, name: str) -> float:
        value = np.zeros(1)
        call("report_get_figure", self, word("name", name), value)
        return float(value[0])

    def keys(self) -> list[str]:
        """The names of its figures."""
        return self._names("figures")

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def worst(self, metric: str) -> list[dict[str, Any]]:
        """The index, the value and the position of the elements at which a metric is worst."""
        # This refuses a metric that is unknown.
        self.histogram(metric)
        return list(self.to_dict()["worst"].get(metric, []))

    def histogram(self, metric: str) -> tuple[NDArray[np.int64], Reals]:
        """A metric's counts, and the edges of their bins. The end bins also count what lies beyond."""
        ends, bins = np.zeros(2), np.zeros(1, np.int64)
        given = self, word("metric", metric), ends[:1], ends[1:], bins
        call("report_get_histogram", *given, 0, None)
        counts = np.zeros(bins[0], np.int64)
        call("report_get_histogram", *given, len(counts), counts)
        return counts, np.linspace(ends[0], ends[1], len(counts) + 1)

    def to_pandas(self) -> DataFrame:
        """A row for each metric."""
        import pandas

        figures, metrics = self.to_dict(), self._names("metrics")
        return pandas.DataFrame(
            [[figures[f"{metric}_{kind}"] for kind in STATISTICS] for metric in metrics], metrics, STATISTICS, float
        )

    @takes("plot", "check")
    def write(self, path: FilePath, **keywords: Unpack[Keywords]) -> None:
        """Writes a web page (.html), JSON (.json) or the table."""
        call("report_write", self, self._mesh, file_path("path", path), Settings(keywords))

    def _describe(self) -> str:
        return f"on {self['triangles']:.0f} triangles, {self['poorly_staggered']:.0f} poorly staggered, least qd {self['qd_min']:.3f}"


class Checklist(Table):
    """A model's requirements, each with a mesh's figure. Printing it gives the table."""

    _kind = "checklist"

    @property
    def verdict(self) -> Literal["met", "doubtful", "failed"]:
        """The worst of all."""
        found: Literal["met", "doubtful", "failed"] = self.to_dict()["verdict"]
        return found

    @property
    def time_step(self) -> float | None:
        """The longest stable step for long waves, in seconds, if the mesh has water."""
        step = self.to_dict()["time_step"]
        return None if step is None else float(step["seconds"])

    def __getitem__(self, name: str) -> dict[str, Any]:
        """One requirement, with its figure, its limit, its verdict and its worst position."""
        # This refuses a name that is unknown.
        call("checklist_get_requirement", self, word("name", name), np.zeros(1, np.int32), *np.zeros((3, 2)))
        return next(dict(row) for row in self.to_dict()["requirements"] if row["name"] == name)

    def __iter__(self) -> Iterator[str]:
        return (row["name"] for row in self.to_dict()["requirements"])

    def to_pandas(self) -> DataFrame:
        """A row for each requirement."""
        import pandas

        return pandas.DataFrame(self.to_dict()["requirements"]).set_index("name")

    def _describe(self) -> str:
        return f"for {self.to_dict()['model']}: {self.verdict}"
