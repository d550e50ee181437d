"""Advanced programming services: list, edit, compile and run ISIS Pascal programs, and follow old menus."""

from isis.tui.programs.listing import programs
from isis.tui.programs.old_menus import own_menus

__all__ = ["own_menus", "programs"]
