"""The two colour schemes."""

from textual.app import App
from textual.theme import Theme

DARK = Theme(
    name="isis-dark",
    primary="#3d6f9e",
    secondary="#5f8f8a",
    accent="#e0b060",
    warning="#e0a040",
    error="#e06c6c",
    success="#6fb583",
    foreground="#dfe3e8",
    background="#171b21",
    surface="#1f252d",
    panel="#2c3642",
    dark=True,
    variables={"text-muted": "#9aa5b1", "block-cursor-text-style": "none", "button-focus-text-style": "bold"},
)
LIGHT = Theme(
    name="isis-light",
    primary="#2f6090",
    secondary="#3d7771",
    accent="#a85f00",
    warning="#a86a00",
    error="#b83232",
    success="#2c7a45",
    foreground="#20262e",
    background="#fbfaf7",
    surface="#f1efe9",
    panel="#dfe2e4",
    dark=False,
    variables={"text-muted": "#5b6570", "block-cursor-text-style": "none", "button-focus-text-style": "bold"},
)


def use_theme(app: App[None], name: str) -> None:
    for theme in DARK, LIGHT:
        app.register_theme(theme)
    app.theme = LIGHT.name if name == LIGHT.name else DARK.name
