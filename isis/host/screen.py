"""The 80x25 screen as a model: cells with attributes, a cursor, and saved pages.

Lines and columns count from 1. As in a PC's video memory the cells form one long row, so whatever passes column 80
goes on in the next line. A wide character takes two cells, of which the second holds the empty string.
"""

import re
from collections.abc import Callable, Iterator
from enum import IntEnum
from itertools import groupby

from isis.text import character_width, printable

LINES = 25
COLUMNS = 80
CELLS = LINES * COLUMNS
MESSAGE_LINE = 22
"""Lines 22 to 24 are the message area; the lines above are the data area."""

_GLYPHS = dict(enumerate(" ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼")) | {0x7F: "⌂"}
# The codes that the console obeys, and the escape sequences that it swallows.
_CONTROL = re.compile(r"([\n\r\x08\a\t]|\x1b(?:\[[0-9;=?]*)?.?)", re.DOTALL)
_TAB_STOP = 8


class Attribute(IntEnum):
    """The numbers are those that programs and worksheets use."""

    BACKGROUND = -2
    MESSAGE = -1
    NORMAL = 0
    REVERSE = 1
    BOLD = 2
    UNDERLINE = 3
    BLINKING = 4
    INVISIBLE = 5

    @classmethod
    def numbered(cls, number: int) -> "Attribute":
        return cls(number) if cls.BACKGROUND <= number <= cls.INVISIBLE else cls.NORMAL


Image = tuple[list[str], list[Attribute]]
"""The characters and the attributes of all cells."""


def cell_at(line: int, column: int) -> int:
    return (line - 1) * COLUMNS + column - 1


def glyphs(text: str) -> str:
    """Text as a PC shows it, with pictures for the control codes. Safe to send to a terminal."""
    return text if text.isprintable() else printable(text.translate(_GLYPHS))


def to_cells(text: str) -> list[str]:
    """One string for each cell that the text takes."""
    if text.isascii():
        return list(text)
    cells: list[str] = []
    for character in text:
        width = character_width(character)
        if width == 0:
            cells = cells or [" "]
            cells[-1 if cells[-1] else -2] += character
        else:
            cells += [character, ""] if width == 2 else [character]
    return cells


def _nothing() -> None:
    """The callback of a screen that nobody watches."""


class Screen:
    """One thread draws; any other may read at any time. `changed` and `bell` are called in the drawing thread."""

    def __init__(self) -> None:
        self.characters = [" "] * CELLS
        self.attributes = [Attribute.BACKGROUND] * CELLS
        self.line = self.column = 1
        self.pages: dict[int, Image] = {}
        self.changed: Callable[[], None] = _nothing
        self.bell: Callable[[], None] = _nothing

    @property
    def cursor(self) -> tuple[int, int]:
        """(line, column). A program can hide the cursor by moving it off the screen."""
        return self.line, self.column

    def runs(self, line: int) -> Iterator[tuple[str, Attribute]]:
        """A line as it is to be shown, in stretches of one attribute: 80 columns of printable text in all."""
        start = cell_at(line, 1)
        cells = zip(self._whole_characters(start), self.attributes[start : start + COLUMNS], strict=True)
        for attribute, run in groupby(cells, key=lambda cell: cell[1]):
            cells_of_run = [character for character, _ in run]
            hidden = attribute is Attribute.INVISIBLE
            yield " " * len(cells_of_run) if hidden else glyphs("".join(cells_of_run)), attribute

    def rows(self) -> list[str]:
        """The 25 lines as printable text, without blanks at their ends."""
        return [glyphs("".join(self._whole_characters(start))).rstrip(" ") for start in range(0, CELLS, COLUMNS)]

    def _whole_characters(self, start: int) -> list[str]:
        """A line's cells, with a blank for each half of a wide character whose other half was overwritten."""
        cells = self.characters[start : start + COLUMNS]
        wide = [bool(cell) and character_width(cell[0]) == 2 for cell in cells]
        for index, cell in enumerate(cells):
            lost_right = wide[index] and (index == COLUMNS - 1 or cells[index + 1] != "")
            lost_left = cell == "" and (index == 0 or not wide[index - 1])
            if lost_left or lost_right:
                cells[index] = " "
        return cells

    def move(self, line: int, column: int) -> None:
        self.line, self.column = line, column
        self.changed()

    def move_to_cell(self, cell: int) -> None:
        self.move(cell // COLUMNS + 1, cell % COLUMNS + 1)

    def fill(self, start: int, length: int, character: str | None, attribute: Attribute | None) -> None:
        """Set the character, the attribute or both of a stretch of cells. What lies off the screen is left out."""
        start, end = max(start, 0), min(start + length, CELLS)
        if start >= end:
            return
        if character is not None:
            self.characters[start:end] = (to_cells(character) * (end - start))[: end - start]
        if attribute is not None:
            self.attributes[start:end] = [attribute] * (end - start)
        self.changed()

    def put(self, line: int, column: int, text: str, attribute: Attribute | None = None) -> None:
        """Place text without obeying its control codes, moving the cursor or scrolling."""
        start, cells = cell_at(line, column), to_cells(text)
        self._place(start, cells)
        self.fill(start, len(cells), None, attribute)

    def write(self, text: str) -> None:
        """Write at the cursor as the DOS console does: cells keep their attribute, and line 25 scrolls the screen."""
        for piece in _CONTROL.split(text):
            if piece == "\n":
                self._next_line()
            elif piece == "\r":
                self.column = 1
            elif piece == "\b":
                self.column = max(1, self.column - 1)
            elif piece == "\a":
                self.bell()
            elif piece == "\t":
                self._advance([" "] * (_TAB_STOP - (self.column - 1) % _TAB_STOP))
            elif piece and piece[0] != "\x1b":
                self._advance(to_cells(piece))
        self.changed()

    def _advance(self, cells: list[str]) -> None:
        done = 0
        while done < len(cells):
            room = COLUMNS + 1 - self.column if 1 <= self.column <= COLUMNS else len(cells)
            if cells[done + room : done + room + 1] == [""]:  # a wide character is not split over two lines
                cells.insert(done + room - 1, " ")
            self._place(cell_at(self.line, self.column), part := cells[done : done + room])
            done += len(part)
            self.column += len(part)
            if self.column == COLUMNS + 1:
                self._next_line()

    def _place(self, start: int, cells: list[str]) -> None:
        cells = cells[max(0, -start) : max(0, CELLS - start)]
        start = max(start, 0)
        self.characters[start : start + len(cells)] = cells

    def _next_line(self) -> None:
        self.column = 1
        if self.line == LINES:
            # Lengthened first, so that a thread that is reading never finds too few cells.
            self.characters += [" "] * COLUMNS
            self.attributes += [Attribute.BACKGROUND] * COLUMNS
            del self.characters[:COLUMNS], self.attributes[:COLUMNS]
        else:
            self.line += 1

    def clear_lines(self, first: int, last: int, attribute: Attribute = Attribute.BACKGROUND) -> None:
        """Blank whole lines, and put the cursor at their start."""
        self.fill(cell_at(first, 1), (last - first + 1) * COLUMNS, " ", attribute)
        self.move(first, 1)

    def clear(self) -> None:
        self.clear_lines(1, LINES)

    def clear_data(self) -> None:
        self.clear_lines(1, MESSAGE_LINE - 1)

    def clear_messages(self) -> None:
        self.clear_lines(MESSAGE_LINE, LINES - 1, Attribute.MESSAGE)

    def clear_box(self, line: int, column: int, height: int, width: int, attribute: Attribute) -> None:
        width = min(width, COLUMNS - column + 1)
        for number in range(max(line, 1), min(line + height, LINES + 1)):
            self.fill(cell_at(number, column), width, " ", attribute)

    def frame(self, line: int, column: int, height: int, width: int, *, double: bool) -> None:
        """Draw a frame, and leave the cursor at its lower right corner."""
        top, side, bottom = ("╔═╗", "║", "╚═╝") if double else ("┌─┐", "│", "└─┘")
        last_line, last_column = line + height - 1, column + width - 1
        for number in range(max(line + 1, 1), min(last_line, LINES + 1)):
            self.put(number, column, side)
            self.put(number, last_column, side)
        for number, (left, rule, right) in ((line, tuple(top)), (last_line, tuple(bottom))):
            self.put(number, column, left)
            self.fill(cell_at(number, column + 1), width - 2, rule, None)
            self.put(number, last_column, right)
        self.move(last_line, last_column)

    def scroll(self, line: int, column: int, height: int, width: int, attribute: Attribute, count: int) -> None:
        """Move the contents of a rectangle up by `count` lines, or down if that is negative. 0 blanks it."""
        lines = range(max(line, 1), min(line + height, LINES + 1))
        left, right = max(column, 1), min(column + width, COLUMNS + 1)
        for number in lines if count > 0 else reversed(lines):
            target, source = cell_at(number, left), cell_at(number + count, left)
            if count and number + count in lines and right > left:
                self.characters[target : target + right - left] = self.characters[source : source + right - left]
                self.attributes[target : target + right - left] = self.attributes[source : source + right - left]
            else:
                self.fill(target, right - left, " ", attribute)

    def image(self) -> Image:
        return self.characters.copy(), self.attributes.copy()

    def show(self, image: Image | None) -> None:
        """Replace all cells; None blanks them. The cursor stays."""
        self.characters[:], self.attributes[:] = image or ([" "] * CELLS, [Attribute.BACKGROUND] * CELLS)
        self.changed()
