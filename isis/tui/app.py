"""The workstation application: it holds the desk, and opens services, pages and dialogs."""

from collections.abc import Mapping
from importlib import import_module
from typing import TYPE_CHECKING, TypeVar

from textual.app import App
from textual.dom import DOMNode
from textual.notifications import SeverityLevel
from textual.screen import Screen

from isis.desk.desk import Desk
from isis.errors import FormatError, IsisError
from isis.record import Record
from isis.text import printable
from isis.tui.kit.flows import report
from isis.tui.kit.language import set_language
from isis.tui.themes import DARK, LIGHT

if TYPE_CHECKING:
    from textual.actions import ActionParseResult

_Result = TypeVar("_Result")


class Workstation(App[None]):
    TITLE = "isiskit"
    CSS_PATH = "app.tcss"

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        desk.notify = lambda message: self.notify(message, severity="warning")
        set_language(desk.preferences.language)
        self.animation_level = "none"
        for theme in DARK, LIGHT:
            self.register_theme(theme)
        self.theme = LIGHT.name if desk.preferences.theme == LIGHT.name else DARK.name

    def on_unmount(self) -> None:
        self.desk.close()

    async def show(self, screen: Screen[_Result]) -> _Result:
        """Open a page or dialog, and wait for its result. Only inside a flow."""
        return await self.push_screen_wait(screen)

    async def call(self, target: str, *arguments: object) -> None:
        """Await `function(station, *arguments)`, named as `module:function` below `isis.tui`."""
        module, function = target.split(":")
        await getattr(import_module(f"isis.tui.{module}"), function)(self, *arguments)

    async def fix_format(self, error: FormatError, record: Record | None = None) -> str | None:
        """Open the format editor at an error. Gives the mended format, or None if it was not saved."""
        from isis.tui.formats import fix_format

        return await fix_format(self, error, record)

    def notify(
        self,
        message: str,
        *,
        title: str = "",
        severity: SeverityLevel = "information",
        timeout: float | None = None,
        markup: bool = False,
    ) -> None:
        """A passing note, from any thread. It is never read as markup."""
        super().notify(printable(message), title=title, severity=severity, timeout=timeout, markup=False)

    async def run_action(
        self,
        action: "str | ActionParseResult",
        default_namespace: DOMNode | None = None,
        namespaces: Mapping[str, DOMNode] | None = None,
    ) -> bool:
        try:
            return await super().run_action(action, default_namespace, namespaces)
        except (IsisError, OSError) as error:
            report(self, error)
            return True
