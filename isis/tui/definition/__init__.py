"""Database definition services: create a database, and edit its fields, index rules, worksheets and word lists."""

from isis.tui.definition.creation import create_database
from isis.tui.definition.fields import edit_fields
from isis.tui.definition.index_rules import edit_index_rules
from isis.tui.definition.other_files import edit_other_files
from isis.tui.definition.worksheets import edit_worksheets

__all__ = ["create_database", "edit_fields", "edit_index_rules", "edit_other_files", "edit_worksheets"]
