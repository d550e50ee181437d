import math
import struct

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from pascal import compile_program, fixed_text, integer_text, parse_real, single
from pascal.library import Library
from pascal.numbers import exponent_text
from tests.pascal.bench import Bench, run


@pytest.mark.parametrize(
    ("item", "written"),
    [
        ("1.5", " 1.500000000E+00"),
        ("-0.001", "-1.000000000E-03"),
        ("2/3", " 6.666667000E-01"),
        ("0", " 0.000000000E+00"),
        ("1/0", ".#INF..........."),
        ("0/0", ".#IND..........."),
        ("2.7:4", "   2"),
        ("7:-4", "7   "),
        ("-0.4:1", "0"),
        ("1234567890:1", "1234567936"),
        ("0.125:1:2", "0.13"),
        ("2.5:1:0", "3."),
        ("-0.4:1:0", "-0."),
        ("1.005:1:2", "1.00"),
        ("0.995:1:2", "1.00"),
        ("0.045:1:2", "0.05"),
        ("99.9999:1:2", "100.00"),
        ("123456.789:1:2", "123456.80"),
        ("16777215:1:0", "16777220."),
        ("1/7:1:12", "0.142857100000"),
        ("1.5:4.9:1.9", " 1.5"),
        ("1.5:-8:2", "1.50    "),
        ("1234.5:10:-2", "       12"),
        ("-125:3:-1", "-13"),
        ("-0.4:3:-1", " -"),
        ("1/0:10:2", ".#INF....."),
        ("'ab':-5, 'cd':1, 'e':2", "abcde "),
    ],
)
def test_items_are_written_as_by_the_original(item, written):
    assert run(f"write({item})") == written


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("42", 42),
        (" \t-3 ", -3),
        ("+5.", 5),
        (".5", 0.5),
        ("1e2", 100),
        ("1.D+1", 10),
        ("1e-50", 0),
        ("1e50", math.inf),
    ],
)
def test_texts_that_are_numbers(text, number):
    assert parse_real(text) == number


@pytest.mark.parametrize("text", ["", ".", "1e", "12abc", "1,5", "- 5", "5 6", "1_0", "inf", "nan", "٣", "²"])
def test_texts_that_are_not(text):
    assert parse_real(text) is None


@given(st.floats(width=32), st.integers(-30, 30), st.integers(-99, 99))
def test_any_real_can_be_written(number, width, decimals):
    assert len(fixed_text(number, width, decimals)) >= abs(width) - 1
    assert len(integer_text(number, width)) >= abs(width)
    assert len(exponent_text(number)) == 16


arithmetic = Library()


@arithmetic.routine
def keep(host: Bench, number: float) -> None:
    host.kept.append(number)


singles = st.integers(0, 2**32 - 1).map(lambda bits: struct.unpack("f", struct.pack("I", bits))[0])
ties = st.integers(2**23, 2**24).map(float)


@settings(max_examples=400)
@given(singles | ties, singles | st.sampled_from([0.5, 1.5, 3.0, -0.25]))
@example(3e38, 3e38)
@example(2.0**-149, 0.5)
def test_arithmetic_is_exactly_that_of_single_precision(a, b):
    a, b, host = single(a), single(b), Bench()
    host.kept = []
    source = "program p(a, b: real); begin keep(a + b); keep(a - b); keep(a * b); if b <> 0 then keep(a / b / 3) end."
    compile_program(source, arithmetic, name="P").bind(host)(a, b)
    expected = [a + b, a - b, a * b] + ([single(a / b) / 3] if b else [])
    assert [repr(number + 0.0) for number in host.kept] == [repr(single(number) + 0.0) for number in expected]
