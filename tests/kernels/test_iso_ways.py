"""ISO 2709 goes out and in by the kernel, by the quick plain code and by the general code, with the same results."""

import os
import shutil
import tempfile
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import isis
from isis import kernels
from isis.errors import IsisError
from isis.exchange import export_file, import_file
from isis.exchange.formats.iso import IsoReader, IsoWriter, iso2709
from isis.exchange.formats.iso.iso2709 import ISIS, STANDARD

LAYOUTS = st.sampled_from(["dos", "linux", "linux-1660", "windows-ffi", "linux-bigisis"])
ENCODINGS = st.sampled_from(["cp1252", "utf-8"])
TEXTS = st.sampled_from(
    [b"", b"a", b"m", b"^aOne#", b"\x82\x1e", b"word " * 9, b"caf\xc3\xa9", b"caf\xe9"] * 4
    + [b"a\r\nb", b"\n", b"\r", b"10\x1faOne", b"\xc3\x83\xc2\xa9", b"x" * 9998, b"x" * 9999]
)
FIELDS = st.tuples(st.sampled_from([1, 24, 200, 245, 300, 300, 999]), TEXTS)
STARTS = ["", "##^a", "^a", "1#^A", "1#  ^a", "1#\xa0\xa0\xa0^a", "^b", "\x1fa"]
FIELDS_100 = st.builds(
    lambda start, text: (100, (start + text).encode("latin-1")),
    st.sampled_from(STARTS),
    st.sampled_from(["19870101d1987    y0pory50", "||||||||d1987    y0", "Assis, Machado de^d1839-1908", "1987"]),
)
HIGH_FIELDS = st.tuples(
    st.sampled_from([3005, 3006, 3009, 3011, 3017, 3023] * 3 + [1000, 3004, 3012, 3016, 3024, 3100, 3101, 3102]),
    st.sampled_from([b"a", b"#", b"n"] * 3 + [b"", b"\0", b"&", b"\xe9", b"&#35;", b"&#300;", b"FMTBK", b"x" * 40]),
)
LEADERS = st.sampled_from(
    ["0000000000", "nam  004a0", "0am00004a0", "c#Z#000 \x7f#"] * 3
    + ["nam a22   ", "0000022000", "n    00abc", "?am  00abc"]
)
SHAPES = st.sampled_from([ISIS, replace(ISIS, line_end="\n"), STANDARD, replace(STANDARD, line_end="\n")])


def every_way(work):
    """The result or the error."""
    results = []
    for setting, is_general in ("1", False), ("0", False), ("0", True):
        with mock.patch.dict(os.environ, ISIS_KERNELS=setting, ISIS_WORKERS="1"), ExitStack() as stack:
            if is_general:
                stack.enter_context(mock.patch.object(IsoWriter, "shortcut", return_value=None))
                stack.enter_context(mock.patch.object(IsoReader, "stretches", return_value=[]))
            try:
                results.append(work())
            except IsisError as error:
                results.append(str(error))
    assert results[0] == results[1] == results[2]
    return results[0]


def exported(folder, **options):
    report = export_file(folder / "cat", folder / "out.iso", force=True, **options)
    return (folder / "out.iso").read_bytes(), list(report.in_full())


def imported(folder, data, **options):
    shutil.rmtree(folder)
    folder.mkdir()
    (folder / "in.iso").write_bytes(data)
    report = import_file(folder / "in.iso", folder / "cat", index=False, **options)
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}, list(report.in_full())


def record(fields, codes="0000000000", shape=ISIS):
    tagged = [(f"{tag:03}", text[:9998].decode("latin-1")) for tag, text in fields]
    return iso2709.join(f"00000{codes[:7]}00000{codes[7:]}4500", tagged, shape)


@pytest.mark.filterwarnings("ignore:.*longer than the 8,000 bytes")
@settings(max_examples=150)
@given(
    st.lists(st.lists(FIELDS | FIELDS_100 | HIGH_FIELDS, max_size=7), min_size=1, max_size=12),
    LAYOUTS,
    ENCODINGS,
    st.sampled_from([{}, {"line_end": "lf"}, {"kind": "iso-standard"}]),
    st.sampled_from([True, True, False]),
)
def test_exporting(records, layout, encoding, options, skip_bad):
    with tempfile.TemporaryDirectory() as name:
        with isis.create(Path(name, "cat"), layout, encoding) as db:
            db.store.add_many(each for each in records if sum(len(text) for __, text in each) < 32000)
        every_way(lambda: exported(Path(name), skip_bad=skip_bad, **options))


@pytest.mark.parametrize("start", STARTS)
def test_only_marc_21_declares_its_character_set_in_the_leader(tmp_path, start):
    texts = "19870101d1987    y0pory50", "||||||||d1987    y0", "Assis, Machado de^d1839-1908"
    with isis.create(tmp_path / "cat", "linux", "cp1252") as db:
        db.store.add_many([(3006, b"a"), (100, (start + text).encode("latin-1")), (245, b"\xe9")] for text in texts)
    data = every_way(lambda: exported(tmp_path, kind="iso-standard"))[0]
    assert [each[9:10] for each in data.split(b"\x1d")[:3]] == [b" " if start == "^b" else b"a"] * 2 + [b" "]


@settings(max_examples=60)
@given(
    st.lists(st.tuples(st.lists(FIELDS, max_size=6), LEADERS), min_size=1, max_size=8),
    SHAPES,
    LAYOUTS,
    st.sampled_from([{}, {"encoding": "cp1252"}, {"encoding": "utf-8"}, {"file_encoding": "cp1252"}]),
    st.lists(st.tuples(st.integers(0, 400), st.sampled_from(b"019#\n a")), max_size=1),
    st.sampled_from([100, 2**19]),
)
def test_importing(records, shape, layout, options, damage, stretch):
    data = bytearray(b"".join(record(*each, shape) for each in records))
    for at, byte in damage:
        data[at : at + 1] = [byte]
    stretch = iso2709.STRETCH if layout == "dos" else stretch  # its warning of long records comes once a batch
    with tempfile.TemporaryDirectory() as name, mock.patch.object(iso2709, "STRETCH", stretch):
        every_way(lambda: imported(Path(name), data, layout=layout, skip_bad=True, **options))


def test_findings_name_each_record_in_order(tmp_path):
    cut = [(300, b"a"), (300, b"m"), (245, b"caf\xe9")]
    kinds = [cut[1:], [*cut, (24, b"\x1f")], cut, [*cut, (24, b"caf\xc3\xa9")], cut, [(0, b"bad")]]
    data = b"".join(record(fields, "nam  004a0") for fields in kinds + kinds[:5] * 20)
    with mock.patch.object(iso2709, "STRETCH", 1000):
        lines = every_way(lambda: imported(tmp_path, data, file_encoding="cp1252", skip_bad=True))[1]
    assert "(84 times): records 2-5, 8-11, " in lines[0] and "= MFN 2-5, 7-10, " in lines[0]
    assert sum("looks like UTF-8" in line for line in lines[1:]) == 21


@pytest.mark.skipif(not kernels.are_built(), reason="the kernels are not built")
def test_the_kernel_leaves_only_the_unusual_record(tmp_path, monkeypatch):
    monkeypatch.delenv("ISIS_KERNELS", raising=False)
    usual = [(3006, b"a"), (3008, b"x" * 40), (100, b"1#^aAssis, Machado de"), (245, b"10^aCaf\xe9\r\n" * 20)]
    with isis.create(tmp_path / "cat", "linux", "cp1252") as db:
        db.store.add_many([usual, [*usual, (3101, b"FMTBK")], *[usual] * 5000])
    with mock.patch.object(IsoWriter, "convert", autospec=True, side_effect=IsoWriter.convert) as convert:
        assert "(5,002 times): MFN 1-5002" in exported(tmp_path, skip_bad=True)[1][0]
    assert [call.args[1] for call in convert.call_args_list] == [2]

    good = record(usual[2:], "nam  004a0")
    with mock.patch.object(IsoReader, "parse", autospec=True, side_effect=IsoReader.parse) as parse:
        assert "5,001 records" in imported(tmp_path, record([(1, b"\x1f")]) + good * 5000)[1][0]
        assert parse.call_count == 1
        monkeypatch.setattr(iso2709, "STRETCH", 10 * len(good))
        assert "1 bad record" in imported(tmp_path, good + b"torn\r\n" + good * 5000, skip_bad=True)[1][0]
        assert parse.call_count < 30
