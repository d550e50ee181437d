import pytest

from isis.codepages import guess_encoding

FRENCH = "Études sur la sécheresse à Niamey; forêts, pêche et élevage. São Tomé, irrigação, Muñoz"
RUSSIAN = "История сельской библиотеки. Водные ресурсы и почвы степи"


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp850", FRENCH),
        ("cp1252", FRENCH),
        ("cp1252", FRENCH.upper()),
        ("utf-8", FRENCH),
        ("cp852", "Dzieje książki w Łodzi; Příručka českého knihovníka; Petrović"),
        ("cp866", RUSSIAN),
        ("cp1251", RUSSIAN),
        ("cp1256", "تاريخ المكتبات في الوطن العربي والمياه الجوفية"),
        ("utf-8", "日本の歴史と文化"),
    ],
)
def test_a_few_titles_tell_the_encoding(encoding, text):
    guess = guess_encoding(text.encode(encoding))
    assert (guess.encoding, guess.rivals) == (encoding, ())


def test_cp437_wins_by_a_sign_that_only_it_has():
    assert guess_encoding("Müller, price ¥500, été".encode("cp437")).encoding == "cp437"


def test_one_byte_is_croatian_or_danish_by_its_neighbours():
    assert guess_encoding("André, opća psihologija".encode("cp852")).encoding == "cp852"
    assert guess_encoding("André, mål på gården".encode("cp850")).encoding == "cp850"


def test_one_accent_is_not_enough_to_be_sure():
    assert guess_encoding("Universit\x85".encode("latin-1")).rivals


def test_ascii_is_no_evidence():
    guess = guess_encoding(b"plain", "cp1252")
    assert (guess.encoding, guess.evidence) == ("cp1252", False)


def test_utf8_with_a_broken_field_is_still_utf8():
    assert guess_encoding((RUSSIAN + " ").encode() * 2 + b"\xd0").encoding == "utf-8"
