"""The folders of data that ship with the package."""

from pathlib import Path
from typing import Literal


def shipped(name: Literal["samples", "utilities"]) -> Path:
    """The folder lies inside `isis` in a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parent / name
