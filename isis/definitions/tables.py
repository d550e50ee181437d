"""Character tables: how text is upper-cased (ISISUC.TAB) and which characters make up words (ISISAC.TAB)."""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from isis.errors import InputError
from isis.files import read_text

_DOS_ACCENTED = bytes([*range(128, 155), *range(160, 166)])


class CharacterTables:
    def __init__(self, capitals: Mapping[int, str], word_pattern: re.Pattern[str]) -> None:
        self.capitals = capitals
        self.word_pattern = word_pattern

    def upper(self, text: str) -> str:
        return text.translate(self.capitals)

    def words(self, text: str) -> list[str]:
        return self.word_pattern.findall(text)


def _plain_capital(character: str) -> str:
    """Latin letters lose their accents; in other scripts a mark often makes another letter, and stays."""
    base = unicodedata.normalize("NFD", character)[0]
    capital = (base if base.isascii() else character).upper()
    return capital if len(capital) == 1 else character


class _Capitals(dict[int, str]):
    def __init__(self, encoding: str) -> None:
        self.encoding = encoding

    def __missing__(self, code: int) -> str:
        capital = _plain_capital(chr(code))
        self[code] = capital if capital.encode(self.encoding, "ignore") else chr(code)
        return self[code]


@cache
def unicode_tables(encoding: str) -> CharacterTables:
    """Tables for a database that has none of its own."""
    return CharacterTables(_Capitals(encoding), re.compile(r"[^\W\d_]+"))


def _from_bytes(capitals: Mapping[bytes, bytes], letters: list[bytes], encoding: str) -> CharacterTables:
    def text(data: bytes) -> str:
        return data.decode(encoding, "surrogateescape")

    mapping = {ord(text(small)): text(capital) for small, capital in capitals.items() if len(text(small)) == 1}
    return CharacterTables(mapping, re.compile(f"[{re.escape(''.join(map(text, letters)))}]+"))


@cache
def dos_tables(encoding: str) -> CharacterTables:
    """The tables that Micro CDS/ISIS came with. They act on the bytes of cp437, whatever those stand for."""
    letters = [bytes([code]) for code in (*range(65, 91), *range(97, 123), *_DOS_ACCENTED)]
    plain = {letter: _plain_capital(letter.decode("cp437")).replace("Æ", "E").encode() for letter in letters}
    return _from_bytes(plain, letters, encoding)


def _codes(text: str, path: Path) -> bytes:
    try:
        return bytes(map(int, text.split()))
    except ValueError:
        raise InputError(f"{path}: a character table holds numbers from 0 to 255") from None


def read_tables(upper: Path, alphabet: Path, encoding: str) -> CharacterTables:
    """Tables from ISISUC.TAB and ISISAC.TAB."""
    capitals = {bytes([code]): bytes([to]) for code, to in enumerate(_codes(read_text(upper, "latin-1"), upper)[:256])}
    return _from_bytes(capitals, [bytes([code]) for code in _codes(read_text(alphabet, "latin-1"), alphabet)], encoding)
