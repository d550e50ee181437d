"""The dictionary browser of SHOWDICT: two columns of terms, from which a search expression is put together."""

from __future__ import annotations

from itertools import islice
from typing import TYPE_CHECKING

from isis.host import keyboard as keys
from isis.host.keyboard import Key, matches
from isis.host.messages import Message
from isis.host.screen import COLUMNS, Attribute, cell_at
from isis.search import quote_term
from isis.text import fitting

if TYPE_CHECKING:
    from isis.host.host import Host

_FIRST_LINE = 3
_TERMS_A_COLUMN = 18
_TERMS_A_PAGE = 2 * _TERMS_A_COLUMN
_SECOND_COLUMN = 48
_TERM_WIDTH = 30
_END_MARK = "_  " + "*" * 29
_OPERATORS = {"S": " + ", "+": " + ", "*": " * ", "^": " ^ ", ".": " . ", "$": " $ ", "F": "(F)", "G": "(G)"}


class TermBrowser:
    def __init__(self, host: Host) -> None:
        self._host = host
        self._console = host.console
        self._screen = host.console.screen
        self._messages = host.session.messages
        self._chosen: dict[str, str] = {}
        """The key with which each term was chosen."""
        self._terms: list[str] = []
        self._start = ""
        self._place = 0

    def run(self) -> str:
        self._ask_for_start()
        while True:
            self._screen.move(*self._position(self._place))
            key = self._console.read_key()
            letter = key.character.upper()
            if letter == "X":
                return self._expression()
            if letter == "C":
                self._chosen.clear()
            if letter in ("C", "T"):
                self._ask_for_start()
            elif letter in _OPERATORS:
                self._choose(letter)
            else:
                self._navigate(key)

    def _ask_for_start(self) -> None:
        self._screen.clear_data()
        self._show_from(self._console.ask(self._messages.prompt(Message.KEY)))

    def _show_from(self, start: str) -> None:
        self._start = start
        self._show([term for term, _ in islice(self._host.db.terms(start), _TERMS_A_PAGE)])

    def _show(self, terms: list[str]) -> None:
        self._terms, self._place = terms, 0
        screen = self._screen
        screen.clear_data()
        title = self._messages.prompt(Message.DICTIONARY)
        name = f"{self._messages.prompt(Message.DATABASE_NAME)} {self._host.db.name.upper()}"
        screen.put(1, 1, f"{title:58}{name:22}"[:COLUMNS], Attribute.BOLD)
        screen.fill(cell_at(2, 1), COLUMNS, "═", Attribute.NORMAL)
        for place in range(len(terms)):
            self._draw_term(place)
        if len(terms) < _TERMS_A_PAGE:
            screen.put(*self._position(len(terms)), _END_MARK)
        self._console.transcribe_screen()

    def _position(self, place: int) -> tuple[int, int]:
        return _FIRST_LINE + place % _TERMS_A_COLUMN, _SECOND_COLUMN if place >= _TERMS_A_COLUMN else 1

    def _draw_term(self, place: int) -> None:
        term, (line, column) = self._terms[place], self._position(place)
        self._screen.put(line, column, f"{self._chosen.get(term, '_')} {term[: fitting(term, _TERM_WIDTH)]}")
        if term in self._chosen:
            self._screen.fill(cell_at(line, column + 2), _TERM_WIDTH, None, Attribute.REVERSE)

    def _choose(self, letter: str) -> None:
        if not self._terms or self._terms[self._place] in self._chosen:
            self._screen.bell()
            return
        self._chosen[self._terms[self._place]] = "+" if letter == "S" and self._chosen else letter
        self._draw_term(self._place)
        self._go(self._place + 1)

    def _go(self, place: int) -> None:
        self._place = max(0, min(place, len(self._terms) - 1))

    def _navigate(self, key: Key) -> None:
        steps = {keys.UP: -1, keys.DOWN: 1, keys.LEFT: -_TERMS_A_COLUMN, keys.RIGHT: _TERMS_A_COLUMN}
        steps |= {keys.HOME: -_TERMS_A_PAGE, keys.END: _TERMS_A_PAGE}
        db = self._host.db
        if key in steps or matches(key, keys.ENTER):
            self._go(self._place + steps.get(key, 1))
        elif key == keys.PAGE_DOWN and self._terms:
            following = (term for term, _ in db.terms(self._terms[-1]) if term != self._terms[-1])
            self._show(list(islice(following, _TERMS_A_PAGE)) or self._terms)
        elif key == keys.PAGE_UP:
            earlier = list(islice(db.index.terms_before(self._terms[0] if self._terms else self._start), _TERMS_A_PAGE))
            self._show_from(earlier[-1][0] if earlier else "")

    def _expression(self) -> str:
        parts = []
        for term, letter in self._chosen.items():
            parts += [_OPERATORS[letter], quote_term(term)]
        return "".join(parts[1:])
