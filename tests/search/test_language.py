import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from isis.errors import FormatError, SearchError
from isis.search import quote_term
from isis.search.nodes import Term
from isis.search.parser import parse
from tests.indexing.support import table_rows


@pytest.mark.parametrize(("searches", "finds", "_"), table_rows("search.md", "Search", "Finds"))
def test_examples_of_the_manual(db, searches, finds, _):
    *_, hits = map(db.search, searches.split("; "))
    assert hits == list(map(int, finds.split()))


@pytest.mark.parametrize(
    ("expression", "hits"),
    [
        ("water(g)soil", [1, 2]),
        ("water /( 68 , 69 )", [1, 2, 5]),
        ('"water', [1, 2, 4, 5]),
        ('water"', [1, 2, 4, 5]),
        ('"plant"$', [1, 3]),
        ("plant $", [3]),
        ("$", [1, 2, 3, 4, 5]),
        ("water..soil", []),
        ("soil . water", [2]),
        ("water ^ soil * trees", [4]),
        ("(water * plants) (G) kenya", [1]),
        ("(water/(24,68) + soil)/(68,69)", [1, 2]),
        ('(water) and "soil" or (trees) not sweden', [1, 2]),
        ("plant$ AND water/(24)", [1]),
        ("measurement and instr$", [3]),
        ("any scandinavia and not soil", [4]),
        ("and", [4]),
        ("(nt) + (xor) + trees", [4]),
        ("日本 + trees", [4]),
        ("+".join(["trees"] * 3000), [4]),
    ],
    ids=lambda value: str(value)[:30],
)
def test_spellings(db, expression, hits):
    assert db.search(expression) == hits


@pytest.mark.parametrize(
    ("expression", "column", "cause"),
    [
        ("", 1, "nothing to search for"),
        ("water + ", 8, "must follow the operator"),
        ("^ water", 1, "must come before"),
        ("(water", 1, "never closed"),
        ("water)", 6, "closes nothing"),
        ("germany (federal republic)", 9, "operator such as"),
        ("water/(x)", 6, "numbers of fields"),
        ("water/(1)/(2)", 10, "one qualifier"),
        ("water . $ soil", 6, "cannot be mixed"),
        ("water * #3", 9, "no set #3"),
        ("#a", 1, "number of a set"),
        ("(NT) #1", 6, "one term"),
        ("? ", 3, "condition must follow"),
        ("? *9,2 p(v1)", 3, "first and the last"),
        ("(" * 60 + "a" + ")" * 60, 51, "nested 50 deep"),
        ("a" * 30_000, 20_001, "20,000 characters"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_mistakes_are_placed_and_make_no_set(db, expression, column, cause):
    with pytest.raises(SearchError, match=cause) as caught:
        db.search(expression)
    assert caught.value.column == column
    assert db.searcher.sets == []


def test_a_free_text_mistake_is_placed_in_the_whole_expression(db):
    with pytest.raises(FormatError) as caught:
        db.search("? *1,3 v24 : 'a' and")
    assert caught.value.source == "? *1,3 v24 : 'a' and"
    assert caught.value.offset >= len("? *1,3 v24 : 'a' ")


PIECES = [*'+*^()"$.#/,? ', " . ", " $ ", " and ", " not ", "(G)", "(NT)", "/(24)", "water", "1", "\n", "é"]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=8).map("".join))
def test_any_text_is_a_result_or_a_message(manual, expression):
    with contextlib.suppress(SearchError, FormatError):
        result = manual.searcher.run(expression, keep=False)
        assert result.mfns == sorted(set(result.mfns))
        assert result.report


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=5).map("".join).map(str.strip).filter(bool))
def test_a_quoted_term_comes_back_whole(term):
    tree = parse(f"{quote_term(term)} + x", lambda *_: False).first
    assert isinstance(tree, Term)
    assert (tree.text.rstrip(), tree.truncated) == (term, False)
