"""The last step before a MARC record is written: it is made valid, and made to declare its real character set."""

import re

from isis.errors import EncodingError
from isis.findings import Findings
from isis.language import _
from isis.marc import charsets, iso5426, marc8, unimarc
from isis.marc import record as marc
from isis.marc.record import MarcRecord
from isis.marc.structure import sound_leader

_CONTROL_CODES = re.compile("[\0-\x08\x0b\x0c\x0e-\x1e\ufffe\uffff]")
_CONTROL_CODES_BUT_ESCAPE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1a\x1c-\x1e]")
_NO_TEXT = re.compile("[\ud800-\udfff]")


def in_unicode(record: MarcRecord, findings: Findings) -> tuple[str, list[tuple[str, str]]]:
    """The leader and the fields, for a file that is text."""
    leader, fields = _declaring(record, "utf-8", findings)
    return leader, [(tag, _clean(tag, text, "utf-8", record, findings)) for tag, text in fields]


def in_bytes(record: MarcRecord, wanted: str | None, findings: Findings) -> tuple[str, list[tuple[str, bytes]]]:
    """With nothing `wanted`, a record goes out in the character set that it came in, if it can, or else in UTF-8."""
    charset = wanted or record.charset or "utf-8"
    attempt = Findings()
    attempt.record = findings.record
    try:
        result = _encoded(record, charset, wanted is not None, attempt)
    except EncodingError:
        if wanted:
            raise
        findings.add(_("A record was written in UTF-8, since it has characters that {charset} lacks", charset=charset))
        return in_bytes(record, "utf-8", findings)
    if result is None:
        findings.add(
            _("A record that came in {charset}, but declared another set, was written in UTF-8", charset=charset)
        )
        return in_bytes(record, "utf-8", findings)
    findings.merge(attempt)
    return result


def _encoded(
    record: MarcRecord, charset: str, is_wanted: bool, findings: Findings
) -> tuple[str, list[tuple[str, bytes]]] | None:
    """None if the record would go on declaring a character set that it is not in."""
    originals = record.originals if charset == record.charset else {}
    if not originals and _is_clean("".join([text for __, text in record.fields])):
        encoded = [(tag, marc.encode(text, charset, tag)) for tag, text in record.fields]
    else:
        encoded = []
        for index, (tag, text) in enumerate(record.fields):
            clean = _clean(tag, text, charset, record, findings)
            is_kept = clean == text and index in originals
            encoded.append((tag, originals[index] if is_kept else marc.encode(clean, charset, tag)))
    data = b"\x1e".join([value for __, value in encoded])
    is_ascii = data.isascii() and b"\x1b" not in data
    is_page = charset != "utf-8" and charset not in charsets.MARC_SETS
    if not is_wanted and record.charset and (is_ascii or (is_page and _is_as_declared(record, data))):
        return sound_leader(record.leader, record.is_unimarc), encoded
    if not is_wanted and is_page and charsets.declared(record.leader, record.fields) != marc8.NAME:
        return None
    has_no_code = charset not in (unimarc.CODES if record.is_unimarc else ("utf-8", marc8.NAME))
    if not is_ascii and (has_no_code or not (is_wanted or charset == "utf-8")):
        findings.add(_advice(charset, has_no_code))
    leader, fields = _declaring(record, charset, findings)
    if fields is record.fields:
        return leader, encoded
    for index, (field, old) in enumerate(zip(fields, record.fields, strict=True)):
        if field != old:
            encoded[index] = field[0], marc.encode(_clean(*field, charset, record, Findings()), charset, field[0])
    return leader, encoded


def _advice(charset: str, has_no_code: bool) -> str:
    if has_no_code:
        return _(
            "Written in {charset}, which this kind of MARC cannot declare; --file-encoding utf-8 gives a valid record",
            charset=charset,
        )
    return _("Written in {charset}, as it came; for Koha, give --file-encoding utf-8", charset=charset)


def _is_as_declared(record: MarcRecord, data: bytes) -> bool:
    """A record that was stored under the name of a code page may have been right about its own bytes all along."""
    named = charsets.declared(record.leader, record.fields)
    if named is None:  # UNIMARC, which may have a national code for this page
        return unimarc.declared(record.leader, record.fields) != "01  "
    if named == "utf-8":
        return charsets.is_utf8(data)
    return iso5426.fits(data) if named == iso5426.NAME else marc8.fits(data)


def _declaring(record: MarcRecord, charset: str, findings: Findings) -> tuple[str, list[tuple[str, str]]]:
    leader = sound_leader(record.leader_for(charset), record.is_unimarc)
    if not record.is_unimarc:
        return leader, record.fields
    if not (codes := unimarc.declared(leader, record.fields)):
        findings.add(_("Field 100 is missing or too short, so the record does not declare its character set"))
    elif unimarc.named_charset(codes) != charset:
        return leader, unimarc.declaring(leader, record.fields, unimarc.CODES.get(charset, unimarc.UNDECLARED))
    return leader, record.fields


def _is_clean(text: str) -> bool:
    return text.replace(marc.DELIMITER, "").isprintable() and "\ufffd" not in text


def _clean(tag: str, text: str, charset: str, record: MarcRecord, findings: Findings) -> str:
    if _is_clean(text):
        return text
    is_own_set = charset == record.charset != "utf-8"
    codes = _CONTROL_CODES_BUT_ESCAPE if is_own_set else _CONTROL_CODES
    if found := codes.search(text):
        findings.add(_("Field {tag} had control codes, which became blanks", tag=tag), f"{ord(found[0]):02X}")
        text = codes.sub(" ", text)
    is_unicode = charset == "utf-8" or charset in charsets.MARC_SETS
    if (is_unicode and _NO_TEXT.search(text)) or ("\ufffd" in text and not is_own_set):
        findings.add(_("Field {tag} has bytes that could not be decoded; U+FFFD stands for each", tag=tag))
        text = _NO_TEXT.sub("\ufffd", text)
    return text
