"""Data entry: the form, its guide, authority look-ups and the settings of fields."""

from isis.tui.entry.services import (
    choose_worksheet,
    clear_defaults,
    data_entry,
    default_values,
    edit_records,
    field_settings,
    new_record,
)

__all__ = [
    "choose_worksheet",
    "clear_defaults",
    "data_entry",
    "default_values",
    "edit_records",
    "field_settings",
    "new_record",
]
