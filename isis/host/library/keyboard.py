"""Keyboard.

In the text of AUTOTYPE and DEFKEY, `^M` is a control key, and `!59` the key with that scan code.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from isis.host.keyboard import macro_keys
from pascal import Cell, Library

if TYPE_CHECKING:
    from isis.host.host import Host

library = Library()


@library.routine
def inkey(host: Host) -> str:
    """Waits for a key and gives its character, without showing it: chr(13) for Enter, chr(0) for a function key."""
    return host.console.read_key().character


@library.routine
def kbdkey(host: Host, character: Cell) -> int:
    """As INKEY, into `character`. Gives 0 for a printable key, otherwise the PC's scan code.

    Esc is 1, Backspace 14, Tab 15, Enter 28, F1 to F10 59 to 68, Home 71, Up 72, PgUp 73, Left 75, Right 77, End 79,
    Down 80, PgDn 81, Ins 82 and Del 83.
    """
    character.value, scan = host.console.read_key()
    return scan


@library.routine
def keypress(host: Host) -> int:
    """1 if the user has pressed a key that is still to be read, else 0. AUTOTYPE does not count."""
    activity = (host.record, host.session.database and host.terms.term, host.streams.activity)
    return int(host.console.key_is_waiting(activity))


@library.routine
def autotype(host: Host, keys: str) -> None:
    """Types keys ahead, replacing any that are left from before. READ and READLN do not see them."""
    host.console.keyboard.type_ahead(macro_keys(keys))


@library.routine
def defkey(host: Host, scan_code: int, keys: str) -> None:
    """Makes a function key type these keys. An empty text gives the key back its own meaning."""
    host.console.keyboard.definitions[scan_code % 256] = keys


@library.routine
def keydef(host: Host, scan_code: int) -> str:
    """The definition that DEFKEY or SYSPAR.PAR gave a key, or the empty string."""
    return host.console.keyboard.definitions.get(scan_code % 256, "")
