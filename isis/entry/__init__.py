"""Guided data entry without widgets: forms, the record being edited, checks, drafts and saving."""
