"""derived_pages.py COVOL: rewrites the manual's listings and its lists of calls from the source.

COVOL is the program. manual.py checks that the pages are current.
"""

import ast
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
START, END = "<!-- generated -->\n", "<!-- end -->"
GENERATED = re.compile(f"(?s){START}.*?{END}")
LANGUAGES = {".f90": "fortran", ".py": "python", ".rs": "rust"}
Bindings = dict[str, list[tuple[str, str]]]
"""For each name that a Fortran type binds, the module and the name of each procedure."""


def first(pattern: str, text: str) -> re.Match[str]:
    found = re.search(pattern, text)
    assert found, pattern
    return found


def text_of(path: str) -> str:
    return (PROJECT / path).read_text()


def block(language: str, text: str) -> str:
    return f"```{language}\n{text.strip()}\n```\n"


def listing(name: str) -> str:
    ending = Path(name).suffix
    return block(LANGUAGES.get(ending, ending[1:]), text_of(f"examples/{name}"))


def sections(language: str, groups: Iterable[tuple[str, str]]) -> str:
    return "".join(
        f"### {title}\n\n{block(language, body)}\n" for title, body in groups
    )


def c_calls() -> str:
    header = text_of("include/covol.h").replace("struct ", "")
    groups: dict[str, list[str]] = {}
    for comment, call in re.findall(
        r"(?m)((?:^//.*\n)+)(\w[^;(]*[ *]covol_\w+\([^;]*;)", header
    ):
        handle = first(r"covol_(set_)?([a-z]+)\w*\(", call)[2]
        groups.setdefault(handle, []).append(comment + " ".join(call.split()))
    return sections(
        "c", ((f"`covol_{name}`", "\n\n".join(groups[name])) for name in sorted(groups))
    )


def cxx_members(body: str) -> str:
    """The public declarations of a class, with their comments and without their bodies."""
    public = re.split(r"(?m)^private:", body)[0]
    members = re.findall(
        r"(?m)((?:^    (?:///|template).*\n)*)^    (\w[^{;]*?\((?:[^{;]|\{\})*?)(?: \{\s|;)",
        public,
    )
    return "".join(
        re.sub(r"(?m)^    ", "", before) + " ".join(head.split()) + ";\n"
        for before, head in members
    )


def cxx_calls() -> str:
    parts = ("options", "inputs", "mesh", "cells", "quality")
    source = "".join(text_of(f"include/covol_{part}.hpp") for part in parts)
    base = text_of("include/covol_base.hpp")
    arrays = cxx_members(first(r"(?s)class Arrays \{(.*?)\n\};", base)[1])
    classes = re.findall(r"(?ms)^class (\w+)(\s+:[^{]*)\{(.*?)^\};", source)
    groups = [
        (f"`{name}`", cxx_members(body) + arrays * ("Arrays<" in bases))
        for name, bases, body in classes
    ]
    structs = re.findall(r"(?ms)(?:^///[^\n]*\n)*^struct .*?^\};\n", base + source)
    return sections("cpp", [*groups, ("Plain structs", "\n".join(structs))])


def fortran_procedure(module: str, called: str, name: str) -> str:
    """Its comment, and its heading under the name that it is called by, with its arguments' types."""
    found = first(
        rf"(?m)((?:^  !>.*\n)*)^  (?:pure )?recursive (.*?)\b{name}\((.*)\)\n((?:    .*\n)*)",
        module,
    )
    comment, kind, arguments, body = found.groups()
    arguments, _, result = arguments.partition(") result(")
    shown = [
        word
        for word in re.findall(r"\w+", arguments)
        if word not in ("self", "stat", "errmsg")
    ]
    declared = []
    for line in body.splitlines():
        types, _, names = line.strip().partition(" :: ")
        if set(re.findall(r"\w+", re.sub(r"\(.*?\)", "", names))) & {*shown, result}:
            declared.append(
                "  " + re.sub(r", (contiguous|target)", "", types) + f" :: {names}\n"
            )
    rest = ["stat", "errmsg"] * ("errmsg" in arguments)
    heading = f"{kind}{called}({', '.join(shown + rest)})\n"
    return re.sub(r"(?m)^  !>", "!", comment) + heading + "".join(declared)


def fortran_calls() -> str:
    files = sorted(PROJECT.glob("fortran/covol_*.f90"))
    modules = [re.sub(r"&\n\s*", "", file.read_text()) for file in files]
    types: dict[str, tuple[str, Bindings]] = {}
    for module in modules:
        pattern = (
            r"(?ms)^  type(?:[^\n]*extends\((\w+)\))?[^\n]* :: (\w+)\n(.*?)^  end type"
        )
        for parent, name, body in re.findall(pattern, module):
            bound: Bindings = {}
            for keyword, names in re.findall(
                r"(?m)^    (procedure(?:, nopass)?|generic) :: (.*)", body
            ):
                for entry in [names] if keyword == "generic" else names.split(", "):
                    called, _, actual = entry.partition(" => ")
                    bound[called] = [
                        (module, own) for own in (actual or called).split(", ")
                    ]
            types[name] = (parent, bound)

    def procedures(name: str) -> Bindings:
        parent, bound = types.get(name, ("", {}))
        return (procedures(parent) if parent else {}) | bound

    groups = []
    for name in sorted(types):
        bound = procedures(name)
        # A generic's specific may be bound by a descendant.
        calls = [
            fortran_procedure(bound.get(actual, specifics)[0][0], called, actual)
            for called, specifics in sorted(bound.items())
            for _, actual in specifics
            if name.startswith("covol_") and not called.startswith("fill_")
        ]
        if calls:
            groups.append((f"`{name}`", "\n".join(calls)))
    return sections("fortran", groups)


def python_function(function: ast.FunctionDef) -> str:
    arguments = re.sub(r"(?<! )=", " = ", ast.unparse(function.args)).replace(
        "**keywords: Unpack[Keywords]", "**keywords"
    )
    marks = {ast.unparse(mark) for mark in function.decorator_list} & {
        "property",
        "staticmethod",
    }
    text = (ast.get_docstring(function) or "").replace("\n", "\n    ")
    heading = f"def {function.name}({arguments}) -> {ast.unparse(function.returns or ast.Constant(None))}:"
    body = f'\n    """{text}"""' if text else " ..."
    return (
        re.sub(r"(?m) +$", "", "".join(f"@{mark}\n" for mark in marks) + heading + body)
        + "\n"
    )


def python_calls() -> str:
    nodes = {
        node.name: node
        for file in sorted(PROJECT.glob("python/covol/*.py"))
        for node in ast.parse(file.read_text()).body
        if isinstance(node, (ast.ClassDef, ast.FunctionDef))
    }
    exported = ast.literal_eval(
        text_of("python/covol/__init__.py").split("__all__ = ")[1]
    )
    public = [nodes[name] for name in exported if name in nodes]

    def methods(node: ast.ClassDef) -> dict[str, ast.FunctionDef]:
        bases = [nodes.get(ast.unparse(base)) for base in node.bases]
        own = {
            item.name: item for item in node.body if isinstance(item, ast.FunctionDef)
        }
        return {
            name: item
            for base in bases
            if isinstance(base, ast.ClassDef)
            for name, item in methods(base).items()
        } | own

    groups = [
        (
            "Functions",
            "\n".join(
                python_function(node)
                for node in public
                if isinstance(node, ast.FunctionDef)
            ),
        )
    ]
    for node in public:
        if isinstance(node, ast.ClassDef) and node.name != "Keywords":
            shown = [
                item
                for name, item in methods(node).items()
                if name[0] != "_" or (name.startswith("__") and ast.get_docstring(item))
            ]
            groups.append(
                (
                    f"`{node.name}`",
                    f'"""{ast.get_docstring(node)}"""\n\n'
                    + "\n".join(map(python_function, shown)),
                )
            )
    return sections("python", groups)


def commands(program: str | Path) -> str:
    def help_of(*words: str) -> str:
        return subprocess.check_output([program, *words], text=True, env={})

    options = set(re.findall(r"(?m)^\| `(\w+)` \|", text_of("docs/options.md"))) | {
        "help",
        "quiet",
    }
    page = ""
    for name in re.findall(r"(?m)^  (?!help|covol)([a-z]+) ", help_of("-h")):
        text = help_of(name, "--help")
        about, usage = first(r"(?s)(.*?)\n\nUsage: (.*?)\n", text).groups()
        page += f"### `{usage}`\n\n{about.rstrip('.')}.\n\n"
        for flag, word, meaning in re.findall(
            r"(?m)^ +((?:-\w, )?--([\w-]+).*)\n((?: {10}.+\n)+)", text
        ):
            if word.replace("-", "_") not in options:
                page += f"- `{flag}`: {' '.join(meaning.split())}\n"
        page += "\n"
    return page


def pages(program: str | Path) -> Iterator[tuple[Path, str]]:
    """The path and the right text of each page. Its marked parts are listed here in order."""
    parts = {
        "c": [listing("optimise.c"), c_calls()],
        "cxx": [listing("optimise.cpp"), cxx_calls()],
        "fortran": [listing("optimise.f90"), fortran_calls()],
        "python": [
            listing("ocean.py"),
            listing("harbour.py"),
            listing("equal_areas.py"),
            python_calls(),
        ],
        "rust": [listing("optimise.rs")],
        "startup": [listing("startup.f90")],
        "front-end": [listing("front_end.cpp")],
        "program": [commands(program)],
    }
    for name, texts in parts.items():
        path = PROJECT / f"docs/{name}.md"
        *prose, last = GENERATED.split(path.read_text())
        pairs = zip(prose, texts, strict=True)
        yield (
            path,
            "".join(before + START + text + END for before, text in pairs) + last,
        )


if __name__ == "__main__":
    for path, text in pages(sys.argv[1]):
        path.write_text(text)
