"""The one text box of the form, which moves to whichever input the cursor is at."""

from typing import TYPE_CHECKING, Any

from textual import events
from textual.geometry import Offset
from textual.widgets import TextArea
from textual.widgets.text_area import Selection

from isis.tui.entry.lines import shown

if TYPE_CHECKING:
    from isis.tui.entry.sheet import Sheet

_NOT_OURS = ("f6", "f7")


def _agreeing(one: str, other: str) -> int:
    pairs = enumerate(zip(one, other, strict=False))
    return next((at for at, (mine, theirs) in pairs if mine != theirs), min(len(one), len(other)))


def with_change(raw: str, edited: str) -> str:
    """Carry a change to the shown text over to the stored one, in which some characters are not what they seem."""
    before = shown(raw)
    head = _agreeing(before, edited)
    tail = _agreeing(before[head:][::-1], edited[head:][::-1])
    return raw[:head] + edited[head : len(edited) - tail] + raw[len(raw) - tail :]


class Editor(TextArea):
    """It runs the action of every key itself, so that the sheet can take up the text straight afterwards."""

    def __init__(self, sheet: "Sheet") -> None:
        super().__init__(compact=True, highlight_cursor_line=False)
        self._sheet = sheet
        self.cursor_blink = self.match_cursor_bracket = False
        for key in _NOT_OURS:
            self._bindings.key_to_bindings.pop(key, None)

    @property
    def column(self) -> int:
        return self.selection.end[1]

    @property
    def span(self) -> tuple[int, int]:
        start, end = sorted(column for _row, column in self.selection)
        return start, end

    def hold(self, text: str, column: int | None = None, *, selected: bool = False) -> None:
        """Start afresh with a text, and the cursor at a column or else at its end."""
        self.load_text(shown(text))
        end = (0, len(text) if column is None else min(column, len(text)))
        self.selection = Selection((0, 0) if selected else end, end)

    def scroll_to_region(self, *arguments: Any, **options: Any) -> Offset:
        """The box grows with its text, and the form does the scrolling."""
        return Offset()

    async def on_key(self, event: events.Key) -> None:
        event.stop()
        event.prevent_default()
        if event.is_printable and event.character:
            self._sheet.type(event.character)
        elif not self._sheet.press(event.key) and (active := self.screen.active_bindings.get(event.key)):
            await self.app.run_action(active.binding.action, active.node)
            if active.node is self:
                self._sheet.take_text()

    def on_paste(self, event: events.Paste) -> None:
        event.stop()
        event.prevent_default()
        self._sheet.paste(event.text)

    def action_paste(self) -> None:
        self._sheet.paste(self.app.clipboard)
