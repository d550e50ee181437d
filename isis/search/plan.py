"""An expression with its terms looked up: all that the evaluator needs."""

from collections.abc import Sequence
from typing import NamedTuple

from isis.search.nodes import Operator, Tags
from isis.search.records import RecordSet


class Entry(NamedTuple):
    """One term that an operand stands for. `postings` is None if the dictionary lacks it."""

    term: str
    key: bytes
    postings: int | None


class Terms(NamedTuple):
    """Any of these terms. It is a `group` if it came from truncation, an ANY term or the thesaurus.

    If there is a `root`, the terms are neighbours in the dictionary that all begin with it.
    """

    label: str
    entries: Sequence[Entry]
    tags: Tags
    group: bool
    root: bytes | None = None


class EarlierSet(NamedTuple):
    """`plan` is how the set was found, which gives its postings again. Free text has none."""

    number: int
    records: RecordSet
    plan: "Plan | None"
    tags: Tags


class Operations(NamedTuple):
    first: "Plan"
    rest: Sequence[tuple[Operator, "Plan"]]


Plan = Terms | EarlierSet | Operations
