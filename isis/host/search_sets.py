"""The searches of a session. As in CDS/ISIS they are numbered in one series, whatever database each was made in."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from isis.database import Database
from isis.progress import Progress

if TYPE_CHECKING:
    from isis.search import SearchResult


class SearchSets:
    def __init__(self) -> None:
        self._shared: Database | None = None
        self._entries: list[tuple[Database, SearchResult]] | None = None

    def share(self, database: Database | None) -> None:
        """Start from the sets of a database, which also gets those that are made in it from now on."""
        self._shared, self._entries = database, None

    @property
    def entries(self) -> list[tuple[Database, SearchResult]]:
        """Each set with its database, from set 1 on."""
        if self._entries is None:
            shared = self._shared
            self._entries = [] if shared is None else [(shared, result) for result in shared.searcher.sets]
        return self._entries

    def search(self, database: Database, expression: str, progress: Progress) -> SearchResult:
        searcher = database.searcher
        # A set of another database has only its MFNs to offer.
        series = [result if own is database else replace(result, plan=None) for own, result in self.entries]
        own_sets, searcher.sets = searcher.sets, series
        try:
            result = searcher.run(expression, progress=progress)
        finally:
            searcher.sets = own_sets
        self.entries.append((database, result))
        if database is self._shared:
            own_sets.append(replace(result, number=len(own_sets) + 1))
        return result

    def clear(self) -> None:
        self._entries = []
        if self._shared is not None:
            self._shared.searcher.sets.clear()
