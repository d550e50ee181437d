"""The formatting kernel gives what a format's Python function gives, and leaves it only what fails."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import isis
from isis import kernels
from isis.errors import FormatError
from isis.pft import compile_condition
from isis.pft.bulk import WORTH_PREPARING, Bulk
from isis.pft.compiling.steps import Steps
from isis.storage import Store
from isis.storage.masterfile.scanning import decoding
from tests.pft.shelf import RECORDS, Shelf, compiled
from tests.pft.test_recorded import CASES

pytestmark = pytest.mark.skipif(not kernels.are_built(), reason="the kernels are not built")

DIALECTS = st.sampled_from(["isis", "cisis", "winisis"])
PIECES = [*"ab  Z7<>^=.éĀЖ中\u0301\n", "^a", "^B", "^z", "><", "  ", "word ", "long" * 4]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=12).map("".join)
FIELDS = st.lists(st.lists(st.tuples(st.integers(1, 2), TEXTS), max_size=5), min_size=1, max_size=4)


def joined(*parts):
    return st.tuples(*(st.sampled_from(each) if isinstance(each, list) else each for each in parts)).map("".join)


SELECTORS = joined(
    ["", "", '"If: "', '"A"/', '"B"#c3,'],
    ["", "", "|<|", "|; |+"],
    ["v1", "v1", "v2", "v9", "d1", "n2", "v1[2]", "v2[2..LAST]"],
    ["", "", "^a", "^b", "^*", "^1"],
    ["", "", "*2", ".3", "*1.4"],
    ["", "", "(2,4)", "(0,9)"],
    ["", "", "|%|", "+|, |", '"."', '""'],
)
CONDITIONS = st.sampled_from(
    ["p(v1)", "a(v2^a)", "v1:'a' or mfn=2", "not v2='' and iocc<2", "v1>v2", "size(v1)>=7", "nocc(v2)<>1", "val(v1)>6"]
)
WORDS = "/ # % x3 c9 mpu mhl mdl mhu mdu mpl mfn mfn(2) break continue b lw(9) f(mfn*2-7,1,0)"
WORDS += " ref(2,v26,(v70/)) ref(l(v1),v24)"
SIMPLE = SELECTORS | st.sampled_from([*WORDS.split(), "'é text'"])
COMMANDS = st.recursive(
    SIMPLE,
    lambda inner: (
        joined(inner, [","], inner)
        | joined(["if "], CONDITIONS, [" then "], inner, [" fi", " else v2 fi"])
        | joined(["s(", "left(s(", "{i,", "e1:=0,while e1<2 (e1:=e1+1,"], inner).map(
            lambda text: text + {"s": ")", "l": "),3)", "{": "}", "e": ")"}[text[0]]
        )
    ),
    max_leaves=4,
)
FORMATS = st.lists(COMMANDS | joined(["("], COMMANDS, [")", "/)"]), min_size=1, max_size=3).map(",".join)


def compare(formats, records, width=0, encoding="utf-8", *, styled=False):
    """The rows, or None if a format fails."""
    bulk = Bulk(formats, Shelf(encoding=encoding), width, styled=styled)
    steps = Steps(Shelf(encoding=encoding))
    for each in formats:
        each.add_to(steps, Shelf(encoding=encoding), width, styled=styled)
    steps.prune()
    with tempfile.TemporaryDirectory() as folder, Store.create(Path(folder, "cat.mst"), "linux-bigisis") as store:
        store.add_many([(tag, text.encode(encoding, "ignore")) for tag, text in each] for each in records)
        try:
            expected = list(bulk.plain(store.scan(1, None, bulk.tags, encoding)))
        except FormatError:
            expected = None
        machine = kernels._imported("formatting").Machine(steps)
        assert store.scan_compiled(1, len(records), machine.rows, *decoding(encoding)) == expected
    return expected


@settings(max_examples=400)
@given(
    FORMATS, FIELDS, DIALECTS, st.sampled_from([0, 1, 7, 12, 30]), st.sampled_from(["utf-8", "cp850"]), st.booleans()
)
def test_random_formats(source, records, dialect, width, encoding, styled):
    compare([compiled(source, dialect)], records, width, encoding, styled=styled)


@settings(max_examples=200)
@given(FIELDS, DIALECTS, st.integers(1, 14), st.integers(0, 9), st.integers(0, 9), st.sampled_from(["mpl", "mdl"]))
def test_breaking_lines_and_heading_mode(records, dialect, width, first, rest, mode):
    assert compare([compiled(f"{mode},v2,v1({first},{rest})", dialect)], records, width)


@given(CONDITIONS.filter(lambda text: "iocc" not in text), FIELDS, DIALECTS)
def test_conditions(source, records, dialect):
    assert compare([compile_condition(source, dialect=dialect)], records)


def test_the_formats_that_were_tried_in_the_old_programs():
    formats = [(compiled(source, dialect), width) for dialect, source, _, width, _ in CASES]
    done = [compare([each], [r.fields for r in RECORDS], width) for each, width in formats if each.tags is not None]
    assert sum(map(bool, done)) > 150


def test_formats_share_a_record_with_one_that_only_python_can_run():
    formats = [compiled(source) for source in ("v24.7", "ref(lr(('osei, k.')),v24),v70.2", "(v70+|;|)")]
    assert not formats[1].add_to(Steps(Shelf()), Shelf(), 0)
    rows = compare(formats, [record.fields for record in RECORDS])
    assert rows[1] == (2, "Valley ", "Valley studiesOs", "Osei, K.")


@pytest.mark.parametrize("source", ["mdl,v1(2,4)/", "v1,v1,v1,v1", "if mfn=150 then 'x',while 1=1 ('') fi"])
def test_what_it_leaves_is_done_or_named_by_the_plain_code(tmp_path, monkeypatch, source):
    def shown():
        rows = []
        try:
            rows.extend(db.formats.display_all(db.formats.compile(source), db.select(), 40))
        except FormatError as error:
            rows.append((error.mfn, error.output, str(error)))
        return rows

    with isis.create(tmp_path / "cat", "linux-bigisis", "utf-8") as db:
        db.store.add_many([(1, b"word " * (20_000 if mfn == 99 else 3))] for mfn in range(WORTH_PREPARING))
        monkeypatch.setenv("ISIS_KERNELS", "1")
        with_kernel = shown()
        monkeypatch.setenv("ISIS_KERNELS", "0")
        assert with_kernel == shown()
        assert with_kernel[-1][0] == (150 if "while" in source else WORTH_PREPARING)
