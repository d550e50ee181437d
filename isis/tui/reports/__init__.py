"""Sorting and printing, and current awareness, in the workstation."""

from isis.tui.reports.printing import sort_and_print
from isis.tui.reports.profiles import sdi

__all__ = ["sdi", "sort_and_print"]
