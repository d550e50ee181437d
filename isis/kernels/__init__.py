"""Optional compiled loops. Their sources are in the project's `kernels` folder.

Each does the work of some plain Python, which is used where no compiler was found at installation, or when the variable
ISIS_KERNELS is 0. The two must give the same bytes.
"""

import os
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any, TypeVar

MODULES = ("formatting", "gathering", "iso", "loading", "merging", "records")
_Function = TypeVar("_Function", bound=Callable[..., Any])


def is_turned_off() -> bool:
    return os.environ.get("ISIS_KERNELS", "").strip().lower() in ("0", "no", "off", "false")


@cache
def _imported(name: str) -> Any:
    try:
        return import_module(f"{__name__}.{name}")
    except ImportError:
        return None


def module(name: str) -> Any:
    """A compiled module, or None if the plain code is to be used."""
    return None if is_turned_off() else _imported(name)


def instead_of(plain: _Function, name: str) -> _Function:
    """The function of the same name in a compiled module, or else the plain one."""
    function: _Function = getattr(module(name), plain.__name__, plain)
    return function


def are_built() -> bool:
    return all(map(_imported, MODULES))


def status() -> str:
    """The second line of `isis --version`."""
    if not are_built():
        return "Kernels: plain Python (the compiled ones were not built)"
    return (
        "Kernels: plain Python (ISIS_KERNELS turns the compiled ones off)" if is_turned_off() else "Kernels: compiled"
    )
