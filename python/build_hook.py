"""Has cargo build the library and the program, and puts them in the wheel."""

import json
import os
import re
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

import cffi
from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def compiled_files(root: Path) -> list[Path]:
    cargo = shutil.which(os.environ.get("CARGO", "cargo"))
    if cargo is None:
        raise RuntimeError("building covol needs cargo; install Rust, or use a wheel")
    messages = "--message-format=json-render-diagnostics"
    command = [cargo, "build", "--release", "--locked", messages]
    lines = subprocess.check_output(command, cwd=root, text=True).splitlines()
    files = [Path(file) for line in lines for file in json.loads(line).get("filenames", [])]
    wanted = ["covol", "libcovol.so", "libcovol.dylib"]
    return [file for file in files if file.name in wanted]


def write_declarations(header: Path, module: Path) -> None:
    """cffi takes no directives but #define, and this spares each import the parsing."""
    text = re.sub(r"(?s)#ifdef __cplusplus.*?#endif", "", header.read_text())
    declarations = cffi.FFI()
    declarations.cdef(re.sub(r"(?m)^#(?!define \w+ ).*", "", text))
    declarations.set_source("covol._abi", None)
    declarations.emit_python_code(str(module))


class CargoHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            raise RuntimeError("covol has no editable install; leave out -e")
        self.scratch = tempfile.TemporaryDirectory()
        module = Path(self.scratch.name, "_abi.py")
        write_declarations(Path(self.root, "include/covol.h"), module)
        build_data["force_include"][str(module)] = "covol/_abi.py"
        for file in compiled_files(Path(self.root)):
            folder = "covol" if file.suffix else "covol/bin"
            build_data["force_include"][str(file)] = f"{folder}/{file.name}"
        # Nothing is linked against Python, so one wheel serves every version.
        platform = re.sub(r"[-.]", "_", sysconfig.get_platform())
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")
