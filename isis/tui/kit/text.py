"""Users' text in widgets. Textual reads a bare `str` as markup, so such text always passes through here."""

from textual.content import Content
from textual.widgets import Static

from isis.text import printable


def plain(text: str, style: str = "") -> Content:
    """Text that is shown as it is: no markup, and no control codes. `style` is such as `bold $text-error`."""
    content = Content(printable(text).expandtabs())
    return content.stylize(style) if style else content


def one_line(text: str, style: str = "") -> Content:
    return plain(" ".join(text.split()), style)


def describe(error: Exception) -> str:
    """An IsisError or OSError, as a message."""
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else str(error.strerror or error)
    return str(error)


class Plain(Static):
    """A Static for any text."""

    def __init__(self, text: str = "", *, id: str | None = None, classes: str | None = None) -> None:
        super().__init__(plain(text), id=id, classes=classes, markup=False)

    def show(self, text: str | Content) -> None:
        self.update(plain(text) if isinstance(text, str) else text)

    @property
    def text(self) -> str:
        return str(self.content)
