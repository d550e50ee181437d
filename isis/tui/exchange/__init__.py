"""The workstation's import and export services."""

from isis.tui.exchange.exporting import export_records
from isis.tui.exchange.importing import import_records

__all__ = ["export_records", "import_records"]
