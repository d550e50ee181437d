import re
import unicodedata
from unittest import mock

import pymarc
import pytest
from hypothesis import given
from hypothesis import strategies as st

import isis
from isis.errors import IsisError
from isis.exchange import export_file, import_file
from isis.exchange.formats.iso import MarcWriter
from isis.exchange.formats.iso.iso2709 import STANDARD, split
from isis.findings import Findings
from isis.marc import marc8
from isis.marc import record as marc
from tests.exchange.helpers import contents, make, marc_record, numbered, written

BLANK = b"00000cam  2200000 a 4500"
FILES = {
    "utf-8": marc_record(
        [(1, b"7"), (8, b"99  #^"), (245, "1 $aÉté x^2 &#94;$aagain$cMe".encode()), ("CAT", b"  $aX")]
    ),
    "decomposed": marc_record([(245, "10$aSolitude a\u0300 deux".encode())]),
    "marc-8": marc_record([(245, b"10$aCommunaut\xe2e \xe1a \xa1\xe2od\xe2z")], BLANK),
    "marc-8 escapes": marc_record([(245, b"10$a\x1b(NwOJNA\x1b(B \x1b)Q\xc0$bH\x1bb2\x1bsO")], BLANK),
    "cp1251": marc_record([(245, "10$aОсновы гидравлического расчета".encode("cp1251"))], BLANK),
    "unimarc": marc_record([(200, "1 $aCittà".encode())], b"00000nam0 22000003i 450 "),
    "no type": marc_record([(245, b"10$aAs pymarc leaves the leader")], b"00000    a2200000   4500"),
    "odd but valid": marc_record([(0, b"x"), (500, b" |$Aa$b"), ("FMT", b"BK")]),
}


@pytest.mark.parametrize("encoding", [None, "cp437"])
@pytest.mark.parametrize("name", FILES)
def test_a_file_comes_out_byte_for_byte(tmp_path, name, encoding):
    import_file(written(tmp_path / "in.mrc", FILES[name]), tmp_path / "db", encoding=encoding, index=False)
    export_file(tmp_path / "db", tmp_path / "out.mrc")
    assert (tmp_path / "out.mrc").read_bytes() == FILES[name]


@pytest.mark.parametrize(
    ("name", "field"),
    [
        ("utf-8", (245, "1#^aÉté x&#94;2 &#94;^aagain^cMe")),
        ("utf-8", (3006, "a")),
        ("no type", (245, "10^aAs pymarc leaves the leader")),
        ("utf-8", (3017, "#")),
        ("marc-8", (245, "10^aCommunauté à Łódź")),
        ("marc-8 escapes", (245, "10^aВойна ґ^bH₂O")),
        ("cp1251", (245, "10^aОсновы гидравлического расчета")),
    ],
)
def test_stored_form(tmp_path, name, field):
    import_file(written(tmp_path / "in.mrc", FILES[name]), tmp_path / "db", index=False)
    assert field in contents(tmp_path / "db")[0]


pieces = st.sampled_from(
    [b"a", b" ", b"#", b"^", b"$", b"$a", b"&#94;", b"%41", b"\xe2", b"\xc3\xa9", b"\x1b(N", b"\n"]
)
tags = st.sampled_from(["001", "008", "245", "245", "CAT", "000"])


@given(
    st.lists(st.tuples(tags, st.lists(pieces, max_size=7).map(b"".join)), max_size=5),
    st.sampled_from(["utf-8", "marc-8", "cp1252"]),
)
def test_any_record_comes_out_valid_and_as_it_was_unless_reported(fields, charset):
    raw = [(tag, data.replace(b"$", b"\x1f")) for tag, data in fields]
    leader, writer = BLANK.replace(b"m  ", b"m a") if charset == "utf-8" else BLANK, MarcWriter(STANDARD, None)
    data = writer.convert(1, marc.store(leader.decode(), raw, charset, lambda tag, text: text, writer.findings))
    assert writer.findings or data == marc_record(fields, leader)
    for tag, value in split(data):
        assert re.fullmatch(rb"[0-9a-z |]{2}(\x1f[!-~][^\x1f]*)+", value) or (tag != "245" and b"\x1f" not in value)
        assert data[9:10] != b"a" or value.decode() is not None


@given(st.text("aZ éñǘớŁßЖёαά漢字שع₂²€☃\x1b", max_size=12))
def test_marc8_holds_any_text(text):
    assert marc8.decode(marc8.encode(text)) == unicodedata.normalize("NFC", text)


@pytest.mark.parametrize("text", ["Ångström, Łódź, Việt", "Война и мир", "漢字 H₂O"])
def test_pymarc_reads_our_marc8(text):
    assert pymarc.marc8_to_unicode(marc8.encode(text)) == text


def test_western_code_page_is_not_taken_for_marc8():
    assert not marc8.fits("Fundação, São Paulo, société, für".encode("cp1252"))


def test_an_edited_field_wins_over_its_original_bytes(tmp_path):
    import_file(written(tmp_path / "in.mrc", FILES["marc-8 escapes"]), tmp_path / "db", index=False)
    with isis.open(tmp_path / "db", write=True) as db:
        db.replace(1, [(tag, "10^aÉté" if tag == 245 else text) for tag, text in db[1].fields])
        export_file(db, tmp_path / "a.mrc")
        export_file(db, tmp_path / "b.mrc", file_encoding="utf-8")
    assert (tmp_path / "a.mrc").read_bytes() == marc_record([(245, b"10$a\xe2Et\xe2e")], BLANK)
    assert (tmp_path / "b.mrc").read_bytes() == marc_record([(245, "10$aÉté".encode())], BLANK.replace(b"  ", b" a"))


def test_a_database_typed_in_abcd_becomes_sound_utf8_marc(tmp_path):
    typed = [(245, "1#^aSão ^ Paulo"), (650, "##"), (902, "2008"), (3005, "C"), (3007, "s"), (1101, "x"), (8, "99##")]
    report = export_file(make(tmp_path / "db", [typed], "cp1252"), tmp_path / "out.mrc")
    fields = [(8, b"99".ljust(40)), (245, "1 $aSão ^ Paulo".encode()), (902, b"  $a2008")]
    assert (tmp_path / "out.mrc").read_bytes() == marc_record(fields, b"00000cas a2200000   4500")
    assert "Field 1101 was left out" in str(report)


def test_the_isis_form_carries_the_leader(tmp_path):
    import_file(written(tmp_path / "in.mrc", FILES["utf-8"]), tmp_path / "db", index=False)
    export_file(tmp_path / "db", tmp_path / "out.iso")
    import_file(tmp_path / "out.iso", tmp_path / "again", index=False)
    assert contents(tmp_path / "again")[0] == [
        each for each in contents(tmp_path / "db")[0] if each[0] < 3100 or each[0] == 3101
    ]


def test_a_data_field_can_carry_the_mfn(tmp_path):
    export_file(make(tmp_path / "db", [[(245, "10^aTitle")]] * 2), tmp_path / "out.mrc", mfns="2", mfn_tag=999)
    import_file(tmp_path / "out.mrc", tmp_path / "again", mfn_tag=999, index=False)
    assert list(numbered(tmp_path / "again")) == [2]


def test_marcxml_both_ways(tmp_path):
    data = marc_record([(1, b"<&>"), (245, '1 $a"Été" <b>&amp;\r\n x^2$c'.encode()), ("CAT", b"  $aX")])
    import_file(written(tmp_path / "in.mrc", data), tmp_path / "db", index=False)
    export_file(tmp_path / "db", tmp_path / "out.xml")
    assert pymarc.parse_xml_to_array(str(tmp_path / "out.xml"))[0]["245"]["a"] == '"Été" <b>&amp;\r\n x^2'
    import_file(tmp_path / "out.xml", tmp_path / "again", index=False)
    export_file(tmp_path / "again", tmp_path / "out.mrc")
    assert (tmp_path / "out.mrc").read_bytes() == data


RECORD = (
    '<m:record><m:datafield tag="245" ind1="1" ind2=""><m:subfield code="a">{}</m:subfield></m:datafield></m:record>'
)


@pytest.mark.parametrize("encoding", ["utf-16", "iso-8859-1", "gb18030"])
def test_marcxml_inside_another_document(tmp_path, encoding):
    text = f'<?xml version="1.0" encoding="{encoding}"?><OAI xmlns:m="x"><record>{RECORD.format("É")}</record></OAI>'
    import_file(written(tmp_path / "in.xml", text.encode(encoding)), tmp_path / "db", index=False)
    assert [dict(fields)[245] for fields in contents(tmp_path / "db")] == ["1#^aÉ"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<!DOCTYPE c [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>' + RECORD.format("&b;"), "entity"),
        ('<!DOCTYPE c [<!ENTITY a SYSTEM "secret.txt">]>' + RECORD.format("&a;"), "entity"),
        ('<!DOCTYPE c SYSTEM "other.dtd">' + RECORD.format("&a;"), "entity"),
        ("<a>" * 200, "nested"),
        ("<page><p>Hello</p></page>", "not MARCXML"),
        (RECORD.format("a & b"), "line 1, column"),
        (RECORD.format("a<i>b</i>c"), "out of place|outside its subfields"),
        (RECORD.format("a").replace("245", "2450"), "three digits"),
    ],
)
def test_marcxml_that_is_refused(tmp_path, text, cause):
    with pytest.raises(IsisError, match=cause):
        import_file(written(tmp_path / "in.xml", text), tmp_path / "db")
    assert [path.name for path in tmp_path.iterdir()] == ["in.xml"]


def test_xml_cannot_hold_control_codes(tmp_path):
    report = export_file(make(tmp_path / "db", [[(245, "10^aBell\x07tower")]]), tmp_path / "out.xml")
    assert "Field 245 had control codes, which became blanks (1 time): MFN 1; '07'" in report.notes
    assert pymarc.parse_xml_to_array(str(tmp_path / "out.xml"))[0].title == "Bell tower"


PIECES = ["\x1fa", "\x1fB", "\x1f", "^a", "&#94;", "&#x20AC;", "word ", "#", "é", "\u0301", "Я", "\x07", "~"]
STARTS = st.sampled_from(["10\x1fa", "  \x1fa", "1#^a", ""])
UNTIDY = st.builds(lambda start, rest: start + "".join(rest), STARTS, st.lists(st.sampled_from(PIECES), max_size=3))


@given(
    st.lists(st.tuples(st.sampled_from(["008", "010", "245", "245", "FMT"]), UNTIDY), max_size=5),
    st.sampled_from(["utf-8", "marc-8"]),
)
def test_ordinary_fields_take_a_shortcut_that_changes_nothing(fields, charset):
    def there_and_back():
        findings = Findings()
        raw = [(tag, marc.encode(text, charset, tag)) for tag, text in fields]
        stored = marc.store(marc.DEFAULT_LEADER, raw, charset, lambda tag, text: text, findings)
        return raw, stored, marc.restore([*stored, *(marc.isis_field(*each) for each in fields)], findings), [*findings]

    quick = there_and_back()
    one_by_one = {"_PLAIN_BYTES": re.compile(b"(?!)"), "_RUN_OR_CHARACTER": re.compile("(?s)()(.)")}
    with mock.patch.multiple(marc, _DATA_TAGS={}, _DATA_NUMBERS={}), mock.patch.multiple(marc8, **one_by_one):
        assert there_and_back() == quick
