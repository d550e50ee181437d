"""The search language. An expression goes through `lexer`, `words`, `parser`, `resolver` and `evaluator`."""

from isis.search.quoting import quote_term
from isis.search.result import SearchResult, Step

__all__ = ["SearchResult", "Step", "quote_term"]
