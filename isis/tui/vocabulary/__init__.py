"""Thesaurus maintenance in the workstation."""

from isis.tui.vocabulary.services import thesaurus

__all__ = ["thesaurus"]
