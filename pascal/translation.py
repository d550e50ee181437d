"""What the statement and expression compilers share while one program is translated."""

from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from pascal import emit, nodes
from pascal.library import Routine
from pascal.report import Report
from pascal.symbols import Procedure, Variable


class Site(NamedTuple):
    """A place where a program can stop. The line numbers of the Python code are indexes into a list of these."""

    line: int
    procedure: str
    routine: str


@dataclass
class Frame:
    """The Python function that is being written."""

    procedure: str
    assigned: set[str] = field(default_factory=set)
    loops: int = 0


def python_name(symbol: Variable | Procedure) -> str:
    """Names of the runtime never end in a number, so these cannot hide them."""
    return f"{symbol.name}_{symbol.serial}"


class Translation:
    def __init__(self, program: nodes.Program, report: Report) -> None:
        self._report = report
        self._serials = count()
        self.frame = Frame("")
        self.sites = [Site(1, "", "")] * 2
        self.routines: dict[str, Routine] = {}
        self.cells = {text: self.temporary() for text in sorted(program.boxed_strings)}

    def temporary(self) -> str:
        return f"_{next(self._serials)}"

    def routine(self, routine: Routine) -> str:
        """The name under which the code calls a library routine."""
        name = f"_{routine.name}_"
        self.routines[name] = routine
        return name

    def at(self, source: nodes.Node, code: emit.Located, routine: str = "") -> emit.Located:
        self.sites.append(Site(self._report.line(source.offset), self.frame.procedure, routine))
        return emit.at(len(self.sites) - 1, code)
