"""These run on an installed wheel, beside copies of examples/ and include/."""

import os
import shutil
import subprocess
from pathlib import Path

import covol
import matplotlib
import pytest
import shapely

matplotlib.use("Agg")
ROOT = Path(__file__).resolve().parent.parent


def pytest_configure(config):
    """A warning of covol's that a test does not expect is a failure."""
    config.addinivalue_line("filterwarnings", "error::covol.CovolWarning")


@pytest.fixture(autouse=True)
def among_the_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples/data", tmp_path / "work"))


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def program():
    """Runs the program that CMake installed."""
    return lambda line: subprocess.run([os.environ["COVOL_PROGRAM"], *line.split()], check=True)


@pytest.fixture(scope="session")
def lake():
    return shapely.Polygon([(0, 0), (8, 0), (8, 6), (0, 6)], [[(3, 2), (5, 2), (5, 4), (3, 4)]])


@pytest.fixture(scope="session")
def plane(lake):
    return covol.mesh(outline=lake, spacing=0.5)


@pytest.fixture(scope="session")
def globe():
    return covol.mesh(sphere=6371e3, spacing=1000e3, model="mpas_atmosphere")


@pytest.fixture(scope="session")
def sea():
    path = ROOT / "examples/data/coral-sea.nc"
    return covol.mesh(bathymetry=path, region=(150, 160, -30, -20), h_min="40km", model="mpas")
