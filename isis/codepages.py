"""Guess the encoding of catalogue text.

General detectors need running prose; a catalogue is mostly ASCII, with an accent in one word of a hundred. So only
the words that hold a byte above 127 are looked at, and each code page is scored by how much they look like words
in it: common letters, of one script, in a sensible case, with no box corner or currency sign in the middle.
"""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

CODE_PAGES = ("cp850", "cp437", "cp1252", "cp852", "cp866", "cp1251", "cp1256")
_MAX_WORDS = 400
_AMPLE_WORDS = 30
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_HIGH = re.compile(rb"[\x80-\xff]")
_UTF8 = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}")
# How likely a letter is in library data, from 3 (everywhere) down. Any other letter counts 0.
_WEIGHTS = {
    letter: weight
    for weight, letters in (
        (3.0, "éáíóãçñüöоеаинтсрвлاليمونرتبة"),
        (2.5, "èàúâêôäõåčšžłęąőřěкмдпуяыьгзбعدسكفهقحج"),
        (1.5, "îûïëøæßœùòìćśżńźůűýăşţđчйхжшюцщэфіїєأإشصطخىثزضذغئءظآؤپچژگک"),
        (0.5, "ÿðþľĺňťďŕъёґў"),
    )
    for letter in letters
}
_PUNCTUATION = "’‘“”«»–—…°ºª¿¡§©®·´£€¥№،؛؟\u00a0"
_VOWELS = frozenset("aeiou")
_RULES = "│─═║"


@dataclass(frozen=True, slots=True)
class Guess:
    encoding: str
    rivals: tuple[str, ...] = ()
    """Encodings that fit almost as well, and would show some of the text differently."""
    evidence: bool = True
    """False when the text was all ASCII, so that `encoding` is merely the default."""
    basis: bytes | None = field(default=None, compare=False)
    """The bytes beyond ASCII of a sample so thin that one more word could tip it. None for an ample one."""

    def could_tip(self, data: bytes) -> bool:
        """Whether the guess might be another once this text is among the sample."""
        return self.basis is not None and not data.translate(None, self.basis).isascii()


@cache
def _script(character: str) -> str:
    if not character.isalpha() or character in _PUNCTUATION:
        return ""
    return "latin" if character < "\u0370" else "greek" if character < "\u0400" else f"{ord(character) >> 8}"


def word_score(word: str, weights: Mapping[str, float] = _WEIGHTS) -> float:
    """How much it looks like a word. Without `weights`, only its shape counts, not which letters it has."""
    score = 0.0
    for at, character in enumerate(word):
        if character.isascii():
            continue
        before, after = word[at - 1 : at] if at else "", word[at + 1 : at + 2]
        script = _script(character)
        if not script:
            inside = before.isalpha() and after.isalpha() and character not in "’´–—\u00a0"
            score += -3 if inside else 1.5 if character in _PUNCTUATION else 0 if character in _RULES else -3
            continue
        score += weights.get(character.lower(), 0)
        # cp850 has å there, which keeps away from other vowels, while ć stands beside them: Ivić, opća.
        score += 2 if character in "ćĆ" and _VOWELS.intersection((before + after).lower()) else 0
        neighbours = [each for each in (before, after) if each and _script(each)]
        if any(_script(each) != script for each in neighbours):
            score -= 6
        elif script == "latin" and not any(each.isascii() for each in neighbours):
            score -= 3 if neighbours else 1
        elif not neighbours:
            score -= 2
        if character.isupper():
            score -= 5 if before.islower() else 0.5
        elif character.islower() and (after.isupper() or (at > 1 and word[at - 2 : at].isupper())):
            score -= 2
    return score


def without_ascii_words(sample: bytes) -> bytes:
    """What says something about the encoding, which is often a hundredth of the text."""
    return b" ".join([word for word in sample.split() if not word.isascii()])


def telling_words(sample: bytes) -> Counter[bytes]:
    """The words that hold a byte above 127."""
    return Counter(word for word in _WORD.findall(without_ascii_words(sample)) if not word.isascii())


def guess_encoding(sample: bytes, default: str = "cp850") -> Guess:
    """UTF-8 or one of CODE_PAGES. `default` wins a tie."""
    if sample.isascii():
        return Guess(default, evidence=False, basis=b"")
    words = telling_words(sample)
    valid = sum(count for word, count in words.items() if not _HIGH.search(_UTF8.sub(b"", word)))
    share = valid / words.total()
    if share > 0.8:
        return Guess("utf-8")
    chosen = [word[:40] for word, _ in words.most_common(_MAX_WORDS)]
    pages = sorted(CODE_PAGES, key=lambda page: page != default)
    readings = {page: [word.decode(page, "replace") for word in chosen] for page in pages}
    scores = {page: sum(map(word_score, reading)) for page, reading in readings.items()}
    best = max(pages, key=scores.__getitem__)
    rivals = [page for page in pages if _rivals(readings[page], readings[best], scores[best] - scores[page])]
    if share > 0.5:
        return Guess("utf-8", (best,))
    basis = bytes(set(b"".join(_HIGH.findall(b"".join(words))))) if len(words) < _AMPLE_WORDS else None
    return Guess(best, (*rivals, "utf-8") if share > 0.2 else tuple(rivals), basis=basis)


def _rivals(reading: list[str], best: list[str], lead: float) -> bool:
    differing = sum(one != other for one, other in zip(reading, best, strict=True))
    return differing > 0 and lead < 1 + max(differing**0.5, differing * 0.6)
