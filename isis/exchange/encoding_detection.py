"""Guess the encoding of a file to import, which may come from any Windows in the world.

`isis.codepages` knows the code pages of ISIS databases. Its guess stands unless another reading is clearly likelier.
Where two pages both give letters, as cp1250's č and cp1252's è, the letters are weighed language by language: a
Czech text read as cp1252 has French, Italian and Danish letters in one word.
"""

import re
import unicodedata
from collections import Counter
from functools import cache, lru_cache
from math import log

from isis.codepages import CODE_PAGES, Guess, guess_encoding, telling_words, without_ascii_words, word_score

WINDOWS_PAGES = ("cp1250", "cp1253", "cp1254", "cp1255", "cp1257", "cp1258", "cp874")
EAST_ASIAN = ("cp932", "euc_jp", "gb18030", "cp949", "cp950")
FILE_ENCODINGS = (*CODE_PAGES, *WINDOWS_PAGES, *EAST_ASIAN)
_MAX_WORDS = 300
_MAX_CHARACTERS = 20_000
# Each language's letters beyond ASCII, from the commonest down.
_WESTERN = (
    *("éèàêçôîâûïùëœ", "óíáéñúü", "ãçáéíóõêúâôà", "üäöß", "àèùòéì", "óéàíèçòúïü", "äöå", "åøæé", "ëéïóèö"),
    "ðáíóþæöúéý",
)
_CENTRAL = ("łęąóżśćńź", "íáěřžýčéšůúňťďó", "áíýčžéúšťľóňôäďĺŕ", "éáöóőíüúű", "ăţşîâ", "čšžćđ", "üäöß", "ëç")
_CYRILLIC = ("оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё", "оаниівтерскулдмпязьбгчйхцжюшєїщфґ", "аиоенртсвкдлпмузјбгчцшжхњљћђфџ")
_LANGUAGES = {
    "cp1250": _CENTRAL,
    "cp852": _CENTRAL,
    "cp1251": _CYRILLIC,
    "cp866": _CYRILLIC,
    "cp1253": ("αοτεινρσκπμλυςηίάέόγδήωχύθφώβξζψϊΐϋ",),
    "cp1254": ("ıüşçğöâîû", "êîûşç"),
    "cp1255": ("יוהלתארמבנשעםדקחפסכןגטצזךףץ",),
    "cp1256": ("اليمونرتبةعدسفهكقحأجشصطىخإثزضذغئءظآؤ", "ايردنهومتبسلشکزفگعخقجآپحطصچغضظذثژئ", _WESTERN[0]),
    "cp1257": ("šėųįžąūčę", "āēīšņūļžķģč", "äõüöšž"),
    "cp1258": ("đưôáàêếạộảệóớơốờấậúợủểịâầọựứữíềụìăắởổồửòặùỉừãẩễýỏỗằéẫũĩẽẻỹẹỳỷỡõẳèẵỵ",),
    "cp874": ("านรอกเ่งม้ัยลวดีทสตะิปบคหแพขจื็ไชใุูโำศ์ถซผึธณษญภฟฐฉฝฮฤฏฎฒฑ๊๋ฬฆฌๆฯ",),
}
# Letters that two pages have under one byte, where they are out of place in the Western languages.
_MISPLACED = re.compile(r"ã(?![oesi]|\b)|õ(?!e)|\Bþ|[ºª][^\W\ds]|ì\B|\bð|[^aeiouáéíóúýæörgf]ð|ç[ei]")
_ONE_LETTER_WORDS = "àèéóåíáőįởýиавскуоязійєуοηήو"
_FOREIGN_WORD, _FOREIGN_LETTER, _SIGN = log(0.1), -9.0, -6.0
_CLEAR_LEAD = 4.0
_WITHOUT_ASCII = dict.fromkeys(range(128))
# For each encoding: the national standard, its rows of everyday characters, and some of the very commonest.
_JAPANESE = ("euc_jp", b"\xa1\xa1", b"\xcf\xd3", "のにとをはるたいしンースルトイ日本学国大研究書会史文人年社東京図館")
_HANGUL = (
    "의이다는에을를한가지기사서도대연구학국과정수로리자시하문관스어고은인나전일아적부그주상성들제보소화해원것있동장"
    "공조신경교역계비여만선용치세미마무생우중위개법실회방물없니습파트김박"
)
_EVERYDAY = {
    "cp932": _JAPANESE,
    "euc_jp": _JAPANESE,
    "gb18030": ("gb2312", b"\xb0\xa1", b"\xd7\xf9", "的一是不在有人中国学文大与和研究出版社书图史理论用为数法经济会发"),
    "cp949": ("euc_kr", b"\xb0\xa1", b"\xc8\xfe", _HANGUL),
    "cp950": ("big5", b"\xa4\x40", b"\xc6\x7e", "的一是不在有人中國學文大與和研究出版社書圖史理論用為數法經濟會發"),
}


def guess_file_encoding(sample: bytes, default: str) -> Guess:
    """UTF-8 or one of FILE_ENCODINGS. `default` wins a tie."""
    sample = without_ascii_words(sample)
    guess = guess_encoding(sample, default)
    if not guess.evidence or (guess.encoding == "utf-8" and not guess.rivals):
        return guess
    words = [word[:40] for word, __ in telling_words(sample).most_common(_MAX_WORDS)]
    pages = dict.fromkeys((guess.encoding, default, *WINDOWS_PAGES))
    readings = {page: [unicodedata.normalize("NFC", word.decode(page, "replace")) for word in words] for page in pages}
    fits = {page: _fit(reading, page) for page, reading in readings.items()}
    best = max((guess.encoding, *WINDOWS_PAGES), key=lambda page: fits[page] + _CLEAR_LEAD * (page == guess.encoding))
    high = sum(byte > 127 for word in words for byte in word)  # none, if each word was cut before its accent
    if found := _east_asian(sample, fits[best] / max(high, 1)):
        return found
    if guess.encoding == "utf-8":
        return guess
    close = [page for page in pages if readings[page] != readings[best] and fits[page] > fits[best] - _CLEAR_LEAD]
    kept = guess.rivals if best == guess.encoding else ()
    return Guess(best, tuple(dict.fromkeys((*kept, *close))))


@cache
def _likelihoods(letters: str) -> dict[str, float]:
    shares = [1 / (rank + 2 + len(letters) / 8) ** 1.5 for rank in range(len(letters))]
    return {letter: log(share / sum(shares)) for letter, share in zip(letters, shares, strict=True)}


def _fit(words: list[str], page: str) -> float:
    """The logarithm of the chance of these words, if most are in one of the page's languages."""
    languages = [_likelihoods(letters) for letters in _LANGUAGES.get(page, _WESTERN)]
    totals, shape = [0.0] * len(languages), 0.0
    by_letters: dict[str, list[float]] = {}
    for word in words:
        shape += _shape(word)
        lower = word.replace("İ", "ı").lower()
        shape -= 0 if page in _LANGUAGES else 4 * len(_MISPLACED.findall(lower))
        shape -= 6 * (len(word) == 1 and word.isalpha() and lower not in _ONE_LETTER_WORDS)
        shape -= 6 * (unicodedata.category(word[0]) == "Mn")
        high = lower.translate(_WITHOUT_ASCII)
        chances = by_letters.get(high) or by_letters.setdefault(
            high, [sum(known.get(each, _unknown(each)) for each in high) for known in languages]
        )
        foreign = max(chances) + _FOREIGN_WORD
        totals = [total + max(chance, foreign) for total, chance in zip(totals, chances, strict=True)]
    return shape + max(totals)


@lru_cache(4 * _MAX_WORDS)
def _shape(word: str) -> float:
    # Thai and Hebrew have marks that are no letters, but stand inside words.
    return min(0, word_score("".join(each for each in word if unicodedata.category(each) != "Mn"), {}))


def _unknown(character: str) -> float:
    return 2 * _FOREIGN_LETTER if character == "\ufffd" else _FOREIGN_LETTER if character.isalpha() else _SIGN


def _east_asian(sample: bytes, fit_a_byte: float) -> Guess | None:
    """Japanese, Chinese or Korean, if that is likelier than the best code page, whose fit is given."""
    fits = {}
    for encoding in EAST_ASIAN:
        text = sample.decode(encoding, "replace")
        if not re.search(r"[^\0-\x7f\ufffd]{2}", text):
            continue
        counts = Counter("".join(re.findall(r"[^\0-\x7f]+", text))[:_MAX_CHARACTERS])
        total = sum(count * _character_fit(character, encoding) for character, count in counts.items())
        # A code page's accent, with the letter after it, often makes a character too, but one that stands alone.
        total -= 4 * len(re.findall(r"[A-Za-z][^\0-\x7f](?![^\0-\x7f])", text)[:_MAX_CHARACTERS])
        high = len(re.sub(rb"[\0-\x7f]", b"", "".join(counts.elements()).encode(encoding, "replace")))
        fits[encoding] = total / max(high + counts["\ufffd"], 1), total
    best = max(fits, key=lambda encoding: fits[encoding][1], default="")
    if not best or fits[best][0] < fit_a_byte:
        return None
    return Guess(best, tuple(each for each in fits if each != best and fits[each][1] > fits[best][1] - _CLEAR_LEAD))


def _character_fit(character: str, encoding: str) -> float:
    standard, first, last, commonest = _EVERYDAY[encoding]
    code = character.encode(standard, "ignore")
    if standard == "euc_kr" and first <= code <= last:
        return -5.0 if character in commonest else -9.0
    if character in commonest or character in "、。，：（）「」《》\u3000":
        return -4.5
    if standard == "euc_jp" and "ぁ" <= character <= "ー":
        return -5.5
    return -8.0 if len(code) == 2 and first <= code <= last else -20.0 if character == "\ufffd" else -13.0
