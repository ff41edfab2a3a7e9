"""What the classes share: a handle, checked keywords, pickling, and arrays by name."""

from __future__ import annotations

import contextlib
import copy
import difflib
import functools
import inspect
import textwrap
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, ParamSpec, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._arguments import word
from ._errors import InputError, KeywordError, fault, wrong_type
from ._keywords import HELP
from ._library import call, text_of
from ._settings import Bar, names_for

if TYPE_CHECKING:
    from typing_extensions import Self

Given = ParamSpec("Given")
Result = TypeVar("Result")
PROGRESS_HELP = "True for a bar, or a function of a stage's name and the fraction of it done"


class Owner:
    _kind: ClassVar[str]
    """The handle's name in C."""
    _handle: Any
    _recipe: functools.partial[Any] | None = None
    """The call that made it, which is what is pickled."""

    def __init__(self) -> None:
        raise TypeError(f"a {type(self).__name__} is the result of a call, and cannot be made directly")

    @classmethod
    def _adopt(cls, handle: Any) -> Self:
        made = cls.__new__(cls)
        made._handle = handle
        return made

    @classmethod
    def _checked(cls, name: str, value: object) -> Self:
        if not isinstance(value, cls):
            raise wrong_type(name, value, f"a covol.{cls.__name__}")
        return value

    def _system(self) -> str | None:
        """The system that its coordinates are in, if it knows."""
        return None

    def _names(self, kind: str) -> list[str]:
        return text_of(f"{self._kind}_get_names", self, kind).splitlines()

    def _remember(self, call: functools.partial[Any]) -> None:
        self._recipe = call

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe, ()

    def __repr__(self) -> str:
        return f"<covol.{type(self).__name__} {self._describe()}>"

    def _describe(self) -> str:
        return f"from {self._recipe.func.__qualname__}()" if self._recipe else "from a file"

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, _: object) -> Self:
        return self


class Arrays(Owner):
    def __getitem__(self, name: str) -> NDArray[Any]:
        """A copy of a named array, with a row for each element."""
        rows, columns = self._shape(word("name", name))
        is_whole = name in self._names("ints")
        values = np.empty((rows, columns), np.int32 if is_whole else np.float64)
        if is_whole:
            call(f"{self._kind}_get_ints", self, name, 0, values.size, values)
        else:
            call(f"{self._kind}_get_reals", self, name, values.size, values)
        return values[:, 0] if columns == 1 else values

    def _shape(self, name: str) -> tuple[int, int]:
        shape = np.zeros(2, np.int64)
        call(f"{self._kind}_get_shape", self, name, shape[:1], shape[1:])
        return int(shape[0]), int(shape[1])

    def _all_names(self) -> list[str]:
        return self._names("reals") + self._names("ints")

    def __contains__(self, name: str) -> bool:
        if name not in self._all_names():
            return False
        try:
            # One that it lacks has no rows, like one that is merely empty.
            return self._shape(name)[0] > 0 or self[name].size == 0
        except InputError:
            return False

    def keys(self) -> list[str]:
        """The names of the arrays that it has."""
        return [name for name in self._all_names() if name in self]

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def _ipython_key_completions_(self) -> list[str]:
        return self._all_names()


def snapshot(value: Any) -> Any:
    """The caller may change an array later."""
    if isinstance(value, (list, tuple)) and any(map(callable, value)):
        return [snapshot(item) for item in value]
    # An open file's variable cannot be copied, and then only pickling fails.
    with contextlib.suppress(NotImplementedError, TypeError):
        return value if callable(value) else copy.deepcopy(value)
    return value


def refuse_unknown(caller: str, given: Mapping[str, object], known: list[str]) -> None:
    for name in given:
        if name not in known:
            near = difflib.get_close_matches(name, known, 1)
            hint = f"; did you mean {near[0]}?" if near else ""
            hint = "; that option does not affect it" if name in HELP else hint
            raise fault(KeywordError, name, f"{caller}() has no keyword {name}{hint}", "unknown_option")


def keyword_help(names: list[str]) -> str:
    texts = {**HELP, "progress": PROGRESS_HELP}
    entries = (f"{name}\n" + textwrap.indent(textwrap.fill(texts[name]), "    ") for name in names)
    return "\n\nOther Parameters\n----------------\n" + "\n".join(entries)


def takes(*kinds: str, besides: tuple[str, ...] = ()) -> Callable[[Callable[Given, Result]], Callable[Given, Result]]:
    """Lets a function take the options of these kinds of call, which it checks and documents.
    What the function makes remembers the call, so that it can be pickled."""

    def decorate(function: Callable[Given, Result]) -> Callable[Given, Result]:
        options = list(dict.fromkeys([*names_for(*kinds), *besides, "threads", "progress"])) if kinds or besides else []
        known = [*inspect.signature(function).parameters.keys() - {"keywords"}, *options]
        is_constructor = function.__name__ == "__init__"

        @functools.wraps(function)
        def checked(*arguments: Any, **keywords: Any) -> Any:
            refuse_unknown(function.__qualname__.removesuffix(".__init__"), keywords, known)
            bar, progress = Bar(), keywords.pop("progress", None)
            if not (progress is None or isinstance(progress, bool) or callable(progress)):
                raise wrong_type("progress", progress, PROGRESS_HELP)
            told: dict[str, Any] = {"progress": bar if progress is True else progress} if progress else {}
            try:
                result = function(*arguments, **keywords, **told)
            finally:
                bar.show("")
            made = arguments[0] if is_constructor else result
            maker: Callable[..., Any] = type(made) if is_constructor else checked
            given = arguments[1:] if is_constructor else arguments
            if isinstance(made, Owner) and made._kind != "mesh" and not made._recipe:
                kept = {name: snapshot(value) for name, value in keywords.items()}
                made._remember(functools.partial(maker, *map(snapshot, given), **kept))
            return result

        checked.__doc__ = (inspect.getdoc(function) or "") + (keyword_help(options) if options else "")
        return checked

    return decorate
