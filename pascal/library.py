"""How library routines are declared: as annotated Python functions.

    library = Library()

    @library.routine
    def substr(text: str, start: int, length: int) -> str:
        "The docstring is the routine's entry in the reference."

    @library.routine(name="record")
    def read_record(host: MyHost, mfn: int) -> int: ...

A first parameter called `host` receives the host that the program is bound to. The others are `float`, `int` (a real,
truncated), `str`, or `Cell` (a string that the routine may change). The result is `float`, `int`, `str` or `None`.
Whatever `Exception` a routine raises stops the program with a `RunError` that names the routine, except `Halt`.
"""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Any, TypeVar, overload

Function = TypeVar("Function", bound=Callable[..., Any])


class Cell:
    """A string variable, as passed by reference."""

    __slots__ = ("value",)

    def __init__(self, value: str = "") -> None:
        self.value = value


class Kind(Enum):
    """What a routine takes or gives; the value is the annotation that declares it."""

    REAL = "float"
    INTEGER = "int"
    STRING = "str"
    REFERENCE = "Cell"

    @property
    def type_name(self) -> str:
        """The type as a Pascal program sees it."""
        return "real" if self in (Kind.REAL, Kind.INTEGER) else "string"


@dataclass(frozen=True)
class Routine:
    name: str
    parameters: tuple[tuple[str, Kind], ...]
    result: Kind | None
    function: Callable[..., Any]
    takes_host: bool

    @property
    def doc(self) -> str:
        return inspect.getdoc(self.function) or ""

    @property
    def signature(self) -> str:
        """The heading in Pascal, such as `size(text: string): real`."""
        parameters = "; ".join(f"{name}: {kind.type_name}" for name, kind in self.parameters)
        heading = f"{self.name}({parameters})" if parameters else self.name
        return f"{heading}: {self.result.type_name}" if self.result else heading


class Library(Mapping[str, Routine]):
    """Routines by lower-case name, in the order of their declaration. `Library(a, b)` joins others."""

    def __init__(self, *parts: "Library") -> None:
        self._routines: dict[str, Routine] = {}
        for part in parts:
            for routine in part.values():
                self._add(routine)

    @overload
    def routine(self, function: Function, /) -> Function: ...
    @overload
    def routine(self, /, *, name: str) -> Callable[[Function], Function]: ...
    def routine(self, function: Callable[..., Any] | None = None, /, *, name: str = "") -> Any:
        """Decorator that declares a routine, under the function's own name unless another is given."""

        def declare(function: Function) -> Function:
            self._add(_describe(name or function.__name__, function))
            return function

        return declare(function) if function else declare

    def _add(self, routine: Routine) -> None:
        if routine.name in self._routines:
            raise ValueError(f"the routine {routine.name} is declared twice")
        self._routines[routine.name] = routine

    def __getitem__(self, name: str) -> Routine:
        return self._routines[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._routines)

    def __len__(self) -> int:
        return len(self._routines)

    # A library is part of the key under which compiled programs are cached.
    __eq__ = object.__eq__
    __hash__ = object.__hash__


def _describe(name: str, function: Callable[..., Any]) -> Routine:
    annotations = dict(function.__annotations__)
    result = annotations.pop("return")
    takes_host = annotations.pop("host", None) is not None
    parameters = tuple((parameter, _kind(annotation)) for parameter, annotation in annotations.items())
    return Routine(name.lower(), parameters, None if result in (None, "None") else _kind(result), function, takes_host)


def _kind(annotation: type | str) -> Kind:
    return Kind(annotation if isinstance(annotation, str) else annotation.__name__)
