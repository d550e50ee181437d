"""Keys take effect in the order typed, however fast they come.

Textual hands every key to the focused widget at once, while what an earlier key does (a binding, a flow, a new
dialog) may come about only later. The keys of a quick typist or a barcode reader would land in the wrong place.
"""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable
from typing import Any

from textual import events
from textual.app import App
from textual.dom import DOMNode
from textual.widgets import Input, TextArea

from isis.text import printable
from isis.tui.kit.dialogs import Question
from isis.tui.kit.jobs import JobDialog

Typed = events.Key | events.Paste

_CALM_ROUNDS = 3
"""A key bubbles up to its binding, whose message bubbles up to a handler, whose flow opens a dialog."""
_PAUSE = 0.01


class Keyboard:
    def __init__(self, app: App[Any], deliver: Callable[[Typed], Awaitable[None]]) -> None:
        self._app, self._deliver = app, deliver
        self.waiting: deque[Typed] = deque()
        self._typing_in: Input | TextArea | None = None
        """The box that got the last key, if that was a letter. The next letter need not wait."""

    def add(self, event: Typed) -> None:
        self.waiting.append(event)
        if len(self.waiting) == 1:
            self._app.run_worker(self._pass_on, group="keyboard")  # type: ignore[arg-type]

    async def _pass_on(self) -> None:
        while self.waiting:
            event = self.waiting[0]
            is_letter = isinstance(event, events.Key) and event.is_printable
            if not (is_letter and self._typing_in and self._app.screen_stack and self._app.focused is self._typing_in):
                await self._calm()
            if not self._app.screen_stack:
                return
            focused = self._app.focused
            self._typing_in = focused if is_letter and isinstance(focused, Input | TextArea) else None
            if isinstance(event, events.Paste) and isinstance(focused, Input):
                # It would keep only the first line, and pass control codes on to the terminal.
                event = events.Paste(printable(" ".join(event.text.replace("\t", " ").splitlines())))
            if not self._answers_unseen(event):
                self._app.call_later(self._deliver, event)
            self.waiting.popleft()

    def _answers_unseen(self, event: Typed) -> bool:
        """A key typed before a question was put is no answer to it."""
        screen = self._app.screen
        return isinstance(screen, Question) and event.time < screen.opened

    async def _calm(self) -> None:
        """Wait until the earlier keys have had their effect."""
        app, rounds = self._app, 0
        while rounds < _CALM_ROUNDS and app.is_running and app.screen_stack:
            screen, focused = app.screen, app.focused
            if not screen.is_mounted or self._waits_for_job():
                rounds = 0
                await asyncio.sleep(_PAUSE)
                continue
            for node in (focused or screen).ancestors_with_self:
                await _caught_up(node)
            unchanged = app.screen_stack and app.screen is screen and app.focused is focused
            rounds = rounds + 1 if unchanged else 0

    def _waits_for_job(self) -> bool:
        """Keys typed during a short job are meant for what follows it. Esc is meant for the job."""
        screen = self._app.screen
        cancelling = any(isinstance(event, events.Key) and event.key == "escape" for event in self.waiting)
        return isinstance(screen, JobDialog) and screen.is_young and not cancelling


async def _caught_up(node: DOMNode) -> None:
    """Wait until a widget has dealt with the messages sent to it so far, or has gone."""
    done: asyncio.Future[None] = asyncio.get_running_loop().create_future()
    if node.call_later(done.set_result, None):
        while not done.done() and node.is_running:
            await asyncio.wait([done], timeout=_PAUSE)
