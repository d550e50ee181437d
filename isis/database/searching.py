"""Searches on one database, and the numbered sets that they leave."""

from typing import TYPE_CHECKING

from isis.progress import Progress, silent
from isis.search import SearchResult

if TYPE_CHECKING:
    from isis.database.database import Database


class Searcher:
    def __init__(self, db: "Database") -> None:
        self._db = db
        self.sets: list[SearchResult] = []

    def run(self, expression: str, *, keep: bool = True, progress: Progress = silent) -> SearchResult:
        """With `keep`, the result becomes the next set."""
        raise NotImplementedError
