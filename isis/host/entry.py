"""Data entry on worksheet pages, for CREATE, MODIFY and DATAENTRY."""

from __future__ import annotations

from typing import TYPE_CHECKING

from isis.definitions.installation import Folder
from isis.definitions.worksheets import Item, ItemType, Page, read_worksheet
from isis.host.builtin_pages import builtin_worksheet
from isis.host.line_editor import Ending, LineEditor, Window
from isis.host.messages import Message
from isis.host.pages import draw_page, is_field
from isis.host.screen import COLUMNS, MESSAGE_LINE, Attribute, cell_at
from isis.record import Field
from pascal.limits import MAX_STRING

if TYPE_CHECKING:
    from isis.host.host import Host

NEXT_PAGE, BACK, EDIT, DELETE, EXIT = " ", "B", "M", "D", "X"
CANCELS = ("C", "T")
_CHOICES = (NEXT_PAGE, BACK, EDIT, DELETE, EXIT, "N", *CANCELS)
_STATUS_LINE = 24
_REMARK_CELLS = 2 * COLUMNS
_PATTERN_TESTS = {"A": str.isalpha, "9": str.isdigit, "X": str.isprintable}


def find_worksheet(host: Host, name: str) -> list[Page]:
    """The pages of one of the database's worksheets, or of a system worksheet. None at all if it does not exist."""
    session = host.session
    own = read_worksheet(host.db.files.folder(), name, host.encoding) if session.database is not None else []
    return own or read_worksheet(session.installation.folder(Folder.MENUS), name, session.dos_encoding)


class RecordEntry:
    """Edits `fields` in memory. In a new record, an empty page opens ready for typing, with its defaults."""

    def __init__(self, host: Host, mfn: int, fields: list[Field]) -> None:
        self.fields = fields
        self.pages = find_worksheet(host, host.session.worksheet_name) or builtin_worksheet(
            host.db, (tag for tag, _ in fields)
        )
        self._host = host
        self._console = host.console
        self._screen = host.console.screen
        self._messages = host.session.messages
        self._separator = host.session.installation.occurrence_separator
        self._mfn = mfn
        self._is_new = not fields

    def run(self) -> str:
        """Turn the pages until the user closes the record, and give the closing choice."""
        number = 0
        while (choice := self.run_page(number)) in (NEXT_PAGE, BACK):
            number = max(number - 1, 0) if choice == BACK else number + 1
            if number == len(self.pages):
                return EXIT
        return choice

    def run_page(self, number: int) -> str:
        """Show and edit one page, and give the choice with which the user leaves it."""
        page = self.pages[number]
        items = [item for item in page.items if is_field(item)]
        # A system worksheet has no tags; its fields are numbered.
        tags = [item.tag or place for place, item in enumerate(items, 1)]
        stored = {tag: [text for each, text in self.fields if each == tag] for tag in tags}
        shown = [self._separator.join(stored[tag]) for tag in tags]
        is_new = self._is_new and not any(shown)
        values = [text or item.default * is_new for item, text in zip(items, shown, strict=True)]
        draw_page(self._screen, page)
        for item, value in zip(items, values, strict=True):
            _window(item).draw(self._host, value)
        choice = EDIT if is_new else self._choose(number)
        while choice == EDIT:
            self._edit_fields(number, items, values)
            choice = self._choose(number)
        if choice not in CANCELS:
            # A field that was left alone keeps its occurrences, even if one of them contains the separator.
            for tag, old, new in zip(tags, shown, values, strict=True):
                if new != old:
                    stored[tag] = [text for text in new.split(self._separator) if text]
            others = [field for field in self.fields if field[0] not in stored]
            self.fields = others + [(tag, text) for tag, texts in stored.items() for text in texts]
        return choice

    def _show_status(self, number: int) -> None:
        self._screen.clear_messages()
        last = number == len(self.pages) - 1
        self._screen.put(_STATUS_LINE, 35, self._messages.prompt(Message.LAST_PAGE if last else Message.MORE_PAGES))
        self._screen.put(_STATUS_LINE, 69, f"MFN={self._mfn:6}")

    def _choose(self, number: int) -> str:
        self._show_status(number)
        self._screen.put(MESSAGE_LINE, 1, self._messages.prompt(Message.PAGE_CHOICES))
        self._screen.put(MESSAGE_LINE + 1, 1, self._messages.prompt(Message.RECORD_CHOICES))
        self._screen.move(MESSAGE_LINE + 1, 77)
        self._console.transcribe_screen()
        while (choice := self._console.read_choice()) not in _CHOICES:
            self._screen.bell()
        return choice

    def _edit_fields(self, number: int, items: list[Item], values: list[str]) -> None:
        self._show_status(number)
        index, typed = 0, None
        while index < len(items):
            item = items[index]
            limit = MAX_STRING if item.scrolls else max(item.length, len(values[index]))
            editor = LineEditor(self._host, values[index] if typed is None else typed, limit, _window(item))
            ending, typed = editor.run(), None
            self._show_status(number)
            if ending is Ending.ESCAPE:
                _window(item).draw(self._host, values[index])
                index += 1
                continue
            if ending is Ending.HELP:
                remark = item.help or self._messages.prompt(Message.NO_HELP)
            else:
                remark = self._objection(item, editor.text) if editor.text != values[index] else ""
            if remark:
                attribute = Attribute.BOLD if ending is Ending.HELP else Attribute.MESSAGE
                self._screen.fill(cell_at(MESSAGE_LINE, 1), _REMARK_CELLS, " ", attribute)
                self._screen.put(MESSAGE_LINE, 1, remark[:_REMARK_CELLS])
                typed = editor.text
                continue
            values[index] = editor.text
            if ending is Ending.PAGE_DOWN:
                return
            index = max(index - 1, 0) if ending is Ending.TAB else index + 1

    def _objection(self, item: Item, value: str) -> str:
        """Why a value cannot go into a field; empty if it can."""
        for text in filter(str.strip, value.split(self._separator)):
            if item.type == ItemType.ALPHABETIC and not text.replace(" ", "").isalpha():
                return self._messages.prompt(Message.MUST_BE_ALPHABETIC)
            if item.type == ItemType.NUMERIC and not text.strip().isdigit():
                return self._messages.prompt(Message.MUST_BE_NUMERIC)
            if item.type == ItemType.PATTERN and item.pattern and not _follows(text, item.pattern):
                return f"{self._messages.prompt(Message.PATTERN_MISMATCH)}: {item.pattern}"
        return ""


def _window(item: Item) -> Window:
    return Window(item.line, item.column, item.length, Attribute.numbered(item.attribute), "_")


def _follows(text: str, pattern: str) -> bool:
    """In a pattern, A stands for a letter, 9 for a digit and X for anything; other characters stand for themselves."""
    return len(text) == len(pattern) and all(
        _PATTERN_TESTS[wanted](typed) if wanted in _PATTERN_TESTS else typed == wanted
        for typed, wanted in zip(text, pattern, strict=True)
    )
