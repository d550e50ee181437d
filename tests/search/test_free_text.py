import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import isis
from isis.pft import compile_condition

RECORDS = [
    [(1, "Água e solo"), (2, "^aParis^bUnesco")],
    [(1, "ra"), (2, "between"), (1, "in")],
    [(2, "^ara"), (257, "rain"), (2, "^bx^ain")],
    [(1, "RAIN"), (2, "<a><b>")],
    [(3, "rain água")],
    [],
]
TEXTS = ["rain", "RAIN", "água", "Água", "AGUA", "Paris", "a; b", "s, U", "", "日本"]
COMPARISONS = st.builds(
    "{} {} '{}'".format,
    st.sampled_from(["v1", "v2", "v2^a", "v1*1.3", "v1[2]", "v257", "s(v1,v2)", "s(mhl,v2)", "s(v1|in|)"]),
    st.sampled_from([":", ":", "=", "<>"]),
    st.sampled_from(TEXTS),
)
CONDITIONS = st.recursive(
    COMPARISONS | st.just("a(v1)"),
    lambda inner: st.builds("({} {} {})".format, inner, st.sampled_from(["and", "or", "and not"]), inner),
    max_leaves=3,
)


@pytest.fixture(
    scope="module", params=[("dos", "cp850"), ("linux", "cp1252"), ("linux-ffi", "utf-8"), ("dos", "utf-8")]
)
def shelf(request, tmp_path_factory):
    with isis.create(tmp_path_factory.mktemp("free") / "shelf", *request.param) as db:
        for fields in RECORDS * 2:
            db.add(fields)
        db.replace(2, [(1, "no more")])
        db.delete(4)
        yield db


def one_by_one(db, source):
    condition = compile_condition(source, dialect=db.dialect)
    return [record.mfn for record in db.records() if condition.run(record, db.formats)]


@settings(max_examples=150)
@given(CONDITIONS)
def test_passing_over_records_loses_no_hit(shelf, source):
    assert shelf.search(f"? {source}") == one_by_one(shelf, source)


def test_a_text_may_span_occurrences_that_are_stored_apart(shelf):
    assert 8 in shelf.search("? v1 : 'rain'")
    assert shelf.search("? v2^a : 'rain'") == [3, 9]


@pytest.mark.parametrize(
    ("source", "needs"),
    [
        ("v1 : 'a' and v2^b = 'long'", [(2, "long")]),
        ("v1 : 'a' or v2 : 'b'", [(1, "a"), (2, "b")]),
        ("v1 : 'a' or p(v2)", []),
        ("not v1 : 'a'", []),
        ("s(mhl,v2) <> '' and v1 : 'a; b'", []),
    ],
)
def test_what_a_condition_needs(source, needs):
    assert compile_condition(source).needs == needs


def test_a_damaged_record_is_not_passed_over(tmp_path):
    with isis.create(tmp_path / "db") as db:
        for _ in range(9):
            db.add([(1, "twelve bytes")])
    data = bytearray((tmp_path / "db.mst").read_bytes())
    data[64 + 4 * 36 + 12] = 0xEE
    (tmp_path / "db.mst").write_bytes(data)
    with isis.open(tmp_path / "db") as db, pytest.raises(isis.DamageError, match="MFN 5"):
        db.search("? v1 : 'absent'")
