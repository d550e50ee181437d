"""The report of a search: the postings of each term, and the records left after each operator."""

from collections.abc import Callable, Iterator

from isis.search.plan import EarlierSet, Operations, Plan, Terms
from isis.search.result import Step

_LABEL_LENGTH = 60
# Counting a step means evaluating the expression up to it, so a long chain shows only its first steps and its last.
_COUNTED_STEPS = 20


def _label(plan: Plan) -> str:
    if isinstance(plan, Operations):
        return f"({_describe(plan)})"
    text = plan.label if isinstance(plan, Terms) else f"#{plan.number}"
    return text if plan.tags is None else f"{text}/({','.join(map(str, sorted(plan.tags)))})"


def _describe(plan: Operations) -> str:
    text, previous = _label(plan.first), None
    for operator, operand in plan.rest:
        text = f"({text})" if previous not in (None, operator.kind) else text
        text = "…" + text[-_LABEL_LENGTH:] if len(text) > _LABEL_LENGTH else text
        text, previous = f"{text} {operator} {_label(operand)}", operator.kind
    return text


def steps(plan: Plan, count: Callable[[Plan], int]) -> Iterator[Step]:
    """`count` gives the number of records of the plan, or of a part of it."""
    if isinstance(plan, EarlierSet):
        yield Step("set", _label(plan), count(plan))
    elif isinstance(plan, Terms):
        yield from (Step("term", each.term, each.postings or 0, each.postings is not None) for each in plan.entries)
        if plan.group:
            yield Step("group", _label(plan), count(plan), bool(plan.entries))
    else:
        yield from steps(plan.first, count)
        for done, (_, operand) in enumerate(plan.rest, 1):
            yield from steps(operand, count)
            if done == len(plan.rest) or done <= _COUNTED_STEPS:
                part = plan if done == len(plan.rest) else Operations(plan.first, plan.rest[:done])
                yield Step("operation", _describe(part), count(part))


def unknown_terms(plan: Plan) -> Iterator[Terms]:
    """The operands for which the dictionary has nothing at all."""
    if isinstance(plan, Operations):
        for operand in plan.first, *(operand for _, operand in plan.rest):
            yield from unknown_terms(operand)
    elif isinstance(plan, Terms) and all(entry.postings is None for entry in plan.entries):
        yield plan
