"""Opens in xarray the bytes of a file that the library writes, so that the two never differ."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from ._library import call
from ._objects import Owner
from ._settings import Settings

if TYPE_CHECKING:
    from uxarray import UxDataset
    from xarray import Dataset
    from xugrid import UgridDataset

# netCDF reads a header in whole blocks, and fails if the memory ends within one.
SPARE_BYTES = 1 << 16


def written(owner: Owner, verb: str, name: str, keywords: Mapping[str, Any]) -> bytearray:
    settings = Settings(keywords)
    files = settings.catch_files()
    # What a format's model would make of weights does not concern a dataset, unless a model is named.
    unheeded = "" if settings.keywords.get("model") else "weights"
    call(f"{owner._kind}_{verb}", owner, name, settings, unheeded=unheeded)
    return files[name]


def to_xarray(owner: Owner, file_format: str, keywords: Mapping[str, Any]) -> Dataset:
    import netCDF4
    import xarray

    alone = {"format": file_format, "graph": "none" if file_format == "mpas" else None, "parts": None}
    content = written(owner, "write", "dataset.nc", {**keywords, **alone})
    content.extend(bytes(SPARE_BYTES))
    store: Callable[[netCDF4.Dataset], Any] = xarray.backends.NetCDF4DataStore
    file = netCDF4.Dataset("dataset.nc", memory=memoryview(content))
    dataset = xarray.load_dataset(store(file))
    # No variable uses the dimension Time.
    dataset.encoding.clear()
    for variable in dataset.variables.values():
        variable.encoding.pop("source", None)
    return dataset


def to_xugrid(owner: Owner, file_format: str, keywords: Mapping[str, Any]) -> UgridDataset:
    import xugrid

    return xugrid.UgridDataset(to_xarray(owner, file_format, keywords))


def to_uxarray(owner: Owner, file_format: str, keywords: Mapping[str, Any]) -> UxDataset:
    import uxarray

    dataset = to_xarray(owner, file_format, keywords)
    return uxarray.open_dataset(dataset, dataset)
