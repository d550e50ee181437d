"""The screen and the keyboard together, as READ and WRITE see them, with an optional transcript in plain lines."""

import re
from collections.abc import Callable

from isis.host.keyboard import BACKSPACE, ENTER, ESCAPE, Key, Keyboard, OutOfKeysError, matches
from isis.host.screen import MESSAGE_LINE, Screen, cell_at, glyphs, to_cells

_CONTROL_CODE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]")
_BUSY_POLLS = 1_000
_HOPELESS_POLLS = 200_000
_POLL_SECONDS = 0.01


class Console:
    """`transcript` receives what is written. In it, moves of the cursor have become blanks and line ends."""

    def __init__(self, screen: Screen, keyboard: Keyboard) -> None:
        self.screen = screen
        self.keyboard = keyboard
        self.transcript: Callable[[str], None] | None = None
        self.interrupted = False
        self._written_to = screen.cursor
        self._line_is_open = False
        self._polls = 0
        self._polled_during: object = None

    def interrupt(self, interrupted: bool = True) -> None:
        self.interrupted = interrupted
        self.keyboard.interrupt(interrupted)

    def write(self, text: str) -> None:
        if self.transcript and text:
            self._follow_cursor()
            self._transcribe(text)
        self.screen.write(text)
        if text:
            self._written_to = self.screen.cursor

    def _follow_cursor(self) -> None:
        (line, column), (last_line, last_column) = self.screen.cursor, self._written_to
        if line == last_line and column >= last_column and self._line_is_open:
            self._transcribe(" " * (column - last_column))
        else:
            self.end_line()

    def _transcribe(self, text: str) -> None:
        text = text.replace("\r\n", "\n").replace("\a", "")
        if self.transcript and text:
            self.transcript(_CONTROL_CODE.sub(lambda code: glyphs(code[0]), text))
            self._line_is_open = not text.endswith("\n")

    def end_line(self) -> None:
        """Finish the transcript's last line."""
        if self._line_is_open:
            self._transcribe("\n")

    def transcribe_screen(self) -> None:
        """Add the whole screen to the transcript: for menus and pages, which are drawn and not written."""
        if self.transcript:
            self.end_line()
            self._transcribe("".join(f"{row}\n" for row in self.screen.rows() if row))

    def read_key(self) -> Key:
        self._polls = 0
        return self.keyboard.read()

    def read_choice(self) -> str:
        """One key, shown at the cursor if it can be, and returned in upper case. Enter gives a blank."""
        key = self.read_key()
        if key.is_text:
            self.screen.put(*self.screen.cursor, key.character)
        return " " if matches(key, ENTER) else key.character.upper()

    def key_is_waiting(self, activity: object) -> bool:
        """KEYPRESS. A program that only asks this, its `activity` not changing, is waiting for the user."""
        self._polls = self._polls + 1 if activity == self._polled_during else 0
        self._polled_during = activity
        if self.keyboard.closed and self._polls > _HOPELESS_POLLS:
            raise OutOfKeysError
        idle = self._polls % _BUSY_POLLS == _BUSY_POLLS - 1 and not self.keyboard.closed
        return self.keyboard.waiting(_POLL_SECONDS if idle else 0)

    def read_line(self) -> str:
        """A line typed at the cursor, as DOS reads one: past any keys typed ahead, and with Backspace and Esc."""
        screen, text = self.screen, ""
        while (key := self.keyboard.read_pressed()) != ENTER:
            if key.is_text:
                text += key.character
                self.write(key.character)
            elif key in (BACKSPACE, ESCAPE):
                kept = text[:-1] if key == BACKSPACE else ""
                erased, text = len(to_cells(text)) - len(to_cells(kept)), kept
                screen.move_to_cell(max(0, cell_at(*screen.cursor) - erased))
                screen.fill(cell_at(*screen.cursor), erased, " ", None)
        self.write("\n")
        return text

    def ask(self, prompt: str, remark: str = "") -> str:
        """A line typed after a prompt in the message area, with a remark below it."""
        self.screen.clear_messages()
        self.screen.put(MESSAGE_LINE + 2, 1, remark)
        self.write(prompt + " ")
        return self.read_line()
