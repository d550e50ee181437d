"""Breaking text into lines. Compiled formats come here only when a piece of text does not fit.

`room` is the number of columns left on the current line: `width` at its start, and 0 or less when it is full. Each
function gives the text to append, and the room after it.
"""

import re

from isis import text as terminal
from isis.errors import LimitError
from isis.language import _
from isis.pft.limits import OUTPUT_CHARACTERS

UNLIMITED = 1 << 29
HALF_BREAK = "\uffff"
"""Micro CDS/ISIS counts a line end inside the result of a function as two columns. This stands for the first."""

_NOT_PLAIN = re.compile("[^\x00-\u02ff]")
_BLANK_BEFORE_BLANK = re.compile(" (?= )")


def columns(piece: str) -> int:
    return terminal.width(piece)


def column(text: str) -> int:
    """How many columns the last line of the text takes."""
    return columns(text[text.rfind("\n") + 1 :])


def fold(piece: str, room: int, width: int, first: int, rest: int, kept: int, gap: int = 0) -> tuple[str, int]:
    """Fold at blanks. A piece that would fill its line exactly does not fit.

    `first` and `rest` are the indentations. `kept` is 1 for CISIS, which leaves the blank at the end of its line, and
    breaks only before a word, and not at a piece's first character. The last `gap` characters are the blanks that
    data mode adds in Micro CDS/ISIS: they are never carried to the next line.
    """
    # Most pieces need just one break, and nearly all the others two.
    cut = piece.rfind(" ", 1, room) if 0 < room < width else -1
    carried, room_after = piece[cut + 1 :], width - rest
    if cut > 0 and gap < len(carried) and carried[0] != " " and len(piece) - gap >= room:
        if len(carried) < room_after:
            return f"{piece[: cut + kept]}\n{' ' * rest}{carried}", room_after - len(carried)
        second = carried.rfind(" ", 1, room_after) if 0 < room_after <= len(carried) - gap else -1
        last = carried[second + 1 :]
        if second > 0 and gap < len(last) < room_after and last[0] != " ":
            lines = piece[: cut + kept], carried[: second + kept], last
            return "\n".ljust(rest + 1).join(lines), room_after - len(last)
    return fold_any(piece, room, width, first, rest, kept, gap)


def fold_any(piece: str, room: int, width: int, first: int, rest: int, kept: int, gap: int = 0) -> tuple[str, int]:
    """`fold`, without the short cuts."""
    output = ""
    margin = " " * first if first < width else ""
    if room == width and not kept:
        piece, margin = margin + piece, ""
    start, end = 0, len(piece) - gap
    solid = piece.rstrip(" ") if kept else piece
    if kept and "  " in solid:
        solid = _BLANK_BEFORE_BLANK.sub("_", solid)
    if room == width:
        output, room = margin, width - len(margin)
    elif end >= room and (room <= 0 or (piece if end == room else solid).find(" ", kept, room) < 0):
        output, room = "\n" + margin, width - len(margin)
    while end - start >= room:
        cut = (piece if end - start == room else solid).rfind(" ", start + kept, start + room)
        after = start + room if cut < 0 else cut + 1
        indent = rest if rest < width and after < end else 0
        output += piece[start : after if cut < 0 else cut + kept] + "\n" + " " * indent
        start, room = after, width - indent
        if len(output) > OUTPUT_CHARACTERS:
            raise LimitError(
                _(
                    "a format indents a text to more than {output_characters:,} characters",
                    output_characters=OUTPUT_CHARACTERS,
                )
            )
    room -= end - start
    if gap > room:
        return output + piece[start : end + room], 0
    return output + piece[start:], room - gap


def fold_wide(piece: str, room: int, width: int, first: int, rest: int, kept: int, gap: int = 0) -> tuple[str, int]:
    """`fold` for text in which a character may take two columns, or none. A line may also end at a wide character."""
    if not _NOT_PLAIN.search(piece) or set(map(terminal.character_width, set(piece))) == {1}:
        return fold(piece, room, width, first, rest, kept, gap)
    if gap:
        output, room = fold_wide(piece[:-gap], room, width, first, rest, kept)
        return output + " " * min(gap, room), max(0, room - gap)
    # Fold a stand-in of one character a column, then put the real characters back in its place.
    cells = _cells(piece)
    if all(cell for cell in cells):
        output, room = fold("".join(cell if cell == " " else "x" for cell in cells), room, width, first, rest, kept)
        solid = iter([cell for cell in cells if cell != " "])
        return "".join(next(solid) if mark == "x" else mark for mark in output), room
    first, rest = (0 if indent >= width else indent for indent in (first, rest))
    output = ""
    if room != width and len(cells) >= room and _break(cells, 0, room) is None:
        output, room = "\n", width
    if room == width:
        output, room = output + " " * first, room - first
    start = 0
    while len(cells) - start >= room:
        cut = _break(cells, start, room) or start + room + (cells[start + room : start + room + 1] == [""])
        line = "".join(cells[start:cut])
        output += (line if kept else line.removesuffix(" ")) + "\n" + " " * rest
        start, room = cut, width - rest
    return output + "".join(cells[start:]), room - len(cells) + start


def _cells(piece: str) -> list[str]:
    """What each column holds: a character with its combining marks, or nothing for the right half of a wide one."""
    cells: list[str] = []
    for character in piece:
        size = terminal.character_width(character)
        if size == 0 and cells:
            cells[-1 if cells[-1] else -2] += character
        else:
            cells += (character, "") if size == 2 else (character,)
    return cells


def _break(cells: list[str], start: int, room: int) -> int | None:
    """The last place within the room where the next line may begin."""
    for cut in range(min(start + room, len(cells)), start, -1):
        following = cells[cut : cut + 2]
        beside_wide = cells[cut - 1] == "" or following[1:] == [""]
        if following[:1] != [""] and (cells[cut - 1] == " " or beside_wide):
            return cut
    return None


def block(piece: str, room: int, width: int) -> tuple[str, int]:
    """An unconditional literal or a number in Micro CDS/ISIS: never folded, and cut off if longer than a line."""
    piece = piece[: terminal.fitting(piece, width)]
    return piece if room == width else "\n" + piece, width - columns(piece)


def to_column(target: int, room: int, width: int, newline: str) -> tuple[str, int]:
    """Cn. Past the width, it is a `/`."""
    if target > width:
        return "" if room == width else newline, width
    blanks = target - 1 - (width - room)
    if blanks >= 0:
        return " " * blanks, room - blanks
    return newline + " " * (target - 1), width - max(0, target - 1)


def to_tab(target: int | None, room: int, width: int) -> tuple[str, int]:
    """TAB: to a column, counted from 0, or to the next multiple of eight. It always moves on if it can."""
    used = width - room
    blanks = min(8 - used % 8 if target is None else max(1, target - used), max(0, room))
    return " " * blanks, room - blanks
