"""Searching.

Sets are numbered from 1, across databases. A program started from the workstation continues its series.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from isis.errors import FormatError, SearchError
from isis.host.line_editor import Ending, LineEditor, Window
from isis.host.messages import Message
from isis.host.screen import COLUMNS, Attribute
from pascal import Cell, Library

if TYPE_CHECKING:
    from isis.database import Database
    from isis.host.host import Host
    from isis.search import SearchResult

library = Library()

_FAILED = -1
_REPORT_SWITCH, _EXPRESSION_SWITCH = 1, 4
_TYPED_LENGTH = 4 * COLUMNS


def _as_recalled(db: Database, expression: str) -> str:
    return expression if expression.lstrip().startswith("?") else db.index.upper(expression)


def _ask_for_expression(host: Host) -> str:
    host.console.screen.clear()
    host.console.write(host.session.messages.prompt(Message.SEARCH_EXPRESSION) + "\n")
    editor = LineEditor(host, "", _TYPED_LENGTH, Window(2, 1, _TYPED_LENGTH, Attribute.BACKGROUND, " "))
    ending = editor.run()
    return editor.text if ending is Ending.ENTER else ""


def _report(host: Host, result: SearchResult) -> None:
    """Show how the hits came about, and wait for a key, which is left for the program to read."""
    messages, console = host.session.messages, host.console
    expression = _as_recalled(host.db, result.expression)
    lines = [f"{messages.prompt(Message.SET)}{result.number:4}: {expression}", ""]
    steps = result.report
    for step in steps[:-1] if steps and steps[-1].kind != "term" else steps:
        note = "" if step.found else messages.prompt(Message.NOT_FOUND)
        lines.append(f"{'P' if step.kind == 'term' else 'T'}={step.total:8}   {step.text}{note}")
    shown = f": {expression}" if host.session.switches[_EXPRESSION_SWITCH] != "0" else ""
    lines += [f"T={len(result.mfns):8} - #{result.number}{shown}", "---> "]
    console.screen.clear()
    console.write("\n".join(lines))
    console.keyboard.put_back(console.read_key())


@library.routine
def search(host: Host, expression: str) -> int:
    """Runs a Boolean or `?` free-text search. Gives the number of the new set, or -1 if the expression has a mistake.

    Unless SYSVARS has silenced it, it shows a report and waits for a key, which the next INKEY receives.
    An empty expression is asked for.
    """
    db, reports = host.db, host.session.switches[_REPORT_SWITCH] != "0"
    try:
        result = host.session.sets.search(db, expression or _ask_for_expression(host), host.progress)
    except (SearchError, FormatError) as error:
        if reports:
            host.console.screen.clear_messages()
            host.console.write(error.heading)
        return _FAILED
    if reports:
        _report(host, result)
    return result.number


@library.routine
def setpos(host: Host, set: int, hit: int) -> int:
    """Goes to a hit of a set (0 is the latest) and gives its MFN, or 0 if there is none.

    **Hit 0 gives the number of hits**, and goes to before the first.
    """
    entries = host.session.sets.entries
    mfns = entries[set - 1][1].mfns if entries and 0 <= set <= len(entries) else []
    mfn = host.hits.go(mfns, hit)
    return mfn if hit else len(mfns)


@library.routine
def nxtpos(host: Host, steps: int) -> int:
    """Moves on by so many hits from where SETPOS or NXTPOS went, and gives the MFN; 0 beyond the last."""
    return host.hits.advance(steps)


@library.routine
def maxset(host: Host) -> int:
    """The number of sets."""
    return len(host.session.sets.entries)


@library.routine
def recall(host: Host, set: int, database: Cell, expression: Cell) -> int:
    """Gives the number of hits of a set, and its database and expression; -1 if there is no such set."""
    entries = host.session.sets.entries
    if not 1 <= set <= len(entries):
        return _FAILED
    db, result = entries[set - 1]
    database.value, expression.value = db.name.upper(), _as_recalled(db, result.expression)
    return len(result.mfns)


@library.routine
def flush(host: Host) -> None:
    """Discards all sets."""
    host.session.sets.clear()
    host.hits.go((), 0)
