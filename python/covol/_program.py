"""The program that comes with the package."""

import os
import sys
from pathlib import Path


def jigsaw_folder() -> Path:
    """The folder in which covol has the names jigsaw and marche. Put it first on PATH for MPAS-Tools and jigsawpy."""
    return Path(__file__).resolve().parent / "bin"


def main() -> None:
    os.execv(jigsaw_folder() / "covol", ["covol", *sys.argv[1:]])
