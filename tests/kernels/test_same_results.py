"""Each kernel gives what its plain twin gives. These are skipped where the kernels were not built."""

import os
import shutil
import tempfile
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import isis
from isis import kernels
from isis.errors import IsisError
from isis.indexing import sorting
from isis.pft import bulk
from isis.storage import Store
from isis.storage.binary.layouts import find_layout
from isis.storage.index.loading import INDEX_EXTENSIONS, lay_out
from isis.storage.index.terms import Terms, in_blocks

pytestmark = pytest.mark.skipif(not kernels.are_built(), reason="the kernels are not built")

LAYOUTS = st.sampled_from(["dos", "linux", "linux-1660", "windows-ffi", "linux-bigisis"])
PIECES = [*"ab AZ9<>/^%=.|\n\r\t\x01éÑßŉ中", "^a", "^B", "><", "  ", "the", "e\u0301", "long" * 9]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=14).map("".join)
FORMATS = ["v1", "(v1/)", "mhu,(v1|%|)", "'/P=/',(v2^a/)", "v1,'%',v2", "mdl,v2", "v9", "'x',v9", "v2.3,mfn(1)"]
KEYS = st.lists(st.sampled_from([b"A", b"B", b" ", b"\x01", b"\xff", b"ABCDEFGH"]), min_size=1, max_size=5).map(
    lambda parts: (b"K" + b"".join(parts))[:30].rstrip(b" ")
)


def both_ways(work):
    """The result or the error, which must be the same with the kernels and without."""
    results = []
    for setting in "1", "0":
        with mock.patch.dict(os.environ, ISIS_KERNELS=setting):
            try:
                results.append(work())
            except IsisError as error:
                results.append(str(error))
    assert results[0] == results[1]
    return results[0]


def blocks_of(counts):
    keys = sorted(counts, key=lambda key: key.ljust(30))
    pairs = [(key, b"".join((mfn << 40).to_bytes(8) for mfn in range(1, counts[key] + 1))) for key in keys]
    return list(in_blocks(pairs, 30))


@settings(max_examples=150)
@given(
    st.lists(st.tuples(st.integers(1, 3), st.integers(0, 8), st.sampled_from(FORMATS)), min_size=1, max_size=5),
    st.lists(st.lists(st.tuples(st.integers(1, 2), TEXTS), max_size=4), min_size=1, max_size=6),
    LAYOUTS,
    st.sampled_from(["cp850", "utf-8", "shift_jis"]),
    st.sampled_from(["isis", "cisis"]),
)
def test_an_inversion_writes_the_same_files(fst, records, layout, encoding, dialect):
    def invert():
        shutil.rmtree(folder)
        with isis.create(folder / "cat", layout, encoding) as db:
            db.settings.set(["dialect"], dialect)
            db.store.add_many([(tag, text.encode(encoding, "ignore")) for tag, text in each] for each in records)
            db.files.path("fst").write_text("".join("{} {} {}\n".format(*line) for line in fst))
            db.files.path("stw").write_text("THE\nA\n")
        with isis.open(folder / "cat", write=True) as db:
            db.invert(full=True)
            return [db.files.path(extension).read_bytes() for extension in INDEX_EXTENSIONS]

    with tempfile.TemporaryDirectory() as name, mock.patch.object(bulk, "WORTH_PREPARING", 1):
        folder = Path(name)
        assert isinstance(both_ways(invert), list)


@given(st.lists(st.dictionaries(KEYS, st.integers(1, 4)), max_size=4), st.none() | KEYS, st.none() | KEYS)
def test_merging(runs, low, high):
    blocks = [block for run in runs for block in blocks_of(run)]
    both_ways(lambda: kernels.instead_of(sorting.merge, "merging")(blocks, low, high, 64, False))


@given(
    st.dictionaries(KEYS, st.integers(1, 130) | st.sampled_from([4095, 4096, 4097, 4150, 9000]), min_size=1),
    st.integers(2, 300),
    LAYOUTS,
)
def test_laying_out(counts, words, layout):
    for block in blocks_of(counts):
        both_ways(lambda block=block: kernels.instead_of(lay_out, "loading")(block, 4 * words, find_layout(layout)))


@given(st.dictionaries(KEYS, st.integers(1, 3), max_size=40), st.dictionaries(KEYS, st.integers(1, 3), max_size=40))
def test_the_terms_that_shrank(old, new):
    def shrunk():
        blocks = [Terms.of([key], [len(data) // 8], data) for block in blocks_of(new) for key, data in block.pairs()]
        with store.index.old_terms() as trees:
            return [{key for tree in trees for key in tree.shrunk(block)} for block in [*blocks, None]]

    with tempfile.TemporaryDirectory() as folder, Store.create(Path(folder, "cat.mst")) as store:
        store.load_index(blocks_of(old))
        assert set().union(*both_ways(shrunk)) == {key for key, count in old.items() if count > new.get(key, 0)}


@settings(max_examples=150)
@given(
    st.lists(st.lists(st.tuples(st.integers(1, 3), st.binary(max_size=9)), max_size=4), min_size=1, max_size=5),
    LAYOUTS,
    st.sampled_from(["cp437", "cp1252", "cp037", "utf-8", "gbk"]),
    st.lists(st.tuples(st.integers(64, 250), st.sampled_from([0, 1, 2, 40, 128, 255])), max_size=2),
)
def test_scanning_sound_and_damaged_masters(records, layout, encoding, damage):
    with tempfile.TemporaryDirectory() as folder:
        master = Path(folder, "cat.mst")
        with Store.create(master, layout) as store:
            store.add_many(records)
        data = bytearray(master.read_bytes())
        for at, byte in damage:
            data[at] = byte
        master.write_bytes(data)
        with Store.open(master, layout=layout) as store:
            both_ways(lambda: list(store.scan_fields(1, None, encoding)))
            for tags in None, frozenset([2]), frozenset([1, 3, 70_000]):
                both_ways(lambda tags=tags: list(store.scan(1, None, tags, encoding)))
