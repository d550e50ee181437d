"""A list of any length, of which only the visible rows are ever read."""

from collections.abc import Callable
from typing import ClassVar, Generic

from textual import events
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.message import Message
from textual.widget import Widget

from isis.desk.window import Row, Rows, Window
from isis.tui.kit.flows import guarded

_WHEEL_ROWS = 3


class LongList(Widget, Generic[Row], can_focus=True):
    """`describe(row)` gives the line for a row."""

    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("home", "start", show=False),
        Binding("end", "end", show=False),
        Binding("enter", "select", show=False),
    ]

    class Moved(Message):
        """The cursor is on another row."""

    class Selected(Message):
        """Enter, or a double click."""

    def __init__(self, source: Rows[Row], describe: Callable[[Row], Content], *, classes: str | None = None) -> None:
        super().__init__(classes=classes)
        self.window = Window(source)
        self._describe = describe
        self._lines: list[Content] = []

    @property
    def current(self) -> Row | None:
        return self.window.current

    def go_to(self, row: Row | None, above: int = 0) -> None:
        self.window.go_to(row, above)
        self._moved()

    def redraw(self) -> None:
        # The lines are made here and not in `render`, where an error could not be shown.
        self._lines = [self._describe(row) for row in self.window.rows]
        self.refresh()

    def _moved(self) -> None:
        self.redraw()
        self.post_message(self.Moved())

    def render(self) -> Content:
        columns = self.content_size.width
        lines = [line.truncate(columns, ellipsis=True, pad=True) for line in self._lines]
        if self.window.cursor < len(lines):
            lines[self.window.cursor] = Content(lines[self.window.cursor].plain).stylize("white on $primary")
        return Content("\n").join(lines)

    @guarded
    def on_resize(self) -> None:
        if self.content_size.height != self.window.height:
            self.window.resize(self.content_size.height)
            self.redraw()

    def action_move(self, steps: int) -> None:
        self.window.move(steps)
        self._moved()

    def action_page(self, direction: int) -> None:
        self.action_move(direction * self.window.height)

    def action_start(self) -> None:
        self.window.go_to_start()
        self._moved()

    def action_end(self) -> None:
        self.go_to(None)

    def action_select(self) -> None:
        self.post_message(self.Selected())

    @guarded
    def on_click(self, event: events.Click) -> None:
        place = event.get_content_offset(self)
        if place is not None and place.y < len(self.window.rows):
            self.action_move(place.y - self.window.cursor)
            if event.chain == 2:
                self.action_select()

    @guarded
    def on_mouse_scroll_down(self) -> None:
        self.action_move(_WHEEL_ROWS)

    @guarded
    def on_mouse_scroll_up(self) -> None:
        self.action_move(-_WHEEL_ROWS)
