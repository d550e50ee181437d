"""Compile errors: each is reported once, at its place, and the search goes on."""

import pickle
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pascal import CompileError, compile_program
from pascal.limits import MAX_MISTAKES
from tests.pascal.bench import library, mistakes, program


@pytest.mark.parametrize(
    ("body", "column", "message"),
    [
        ("x := 1 y := 2", 7, "';' is missing before 'y'"),
        ("x = 1", 3, "':=' was expected, not '='"),
        ("if x := 1 then y := 2", 6, "'=' was expected"),
        ("if x > 1 y := 2", 9, "THEN is missing"),
        ("if x > 1 thn y := 1", 10, "THEN was expected, not 'thn'"),
        ("if x > 1 then y := 1; else y := 2", 21, "no ';' before ELSE"),
        ("x := (1 + 2", 12, "')' is missing"),
        ("x := 1 +", 9, "a value was expected"),
        ("if x > > 1 1 then begin x := 1; y := 2 end else y := 3", 8, "a value was expected"),
        ("begin repeat x := 1 end", 20, "UNTIL is missing"),
        ("x := 7 div 2", 8, "has no DIV"),
        ("x := 2 * -3", 10, "a sign may only open an expression"),
        ("x := .5", 6, "write 0.5"),
        ("x := 1e3", 6, "cannot have an exponent"),
        ("x := 1 #", 8, "the character '#'"),
        ("(* note *)", 1, "comments are written { like this }"),
        ('s := "a"', 6, "single quotes"),
        ("s := 'a", 6, "never closed"),
        ("case x of 1, 2: y := 1 end", 14, "only one label"),
        ("case x of -1: y := 1 end", 11, "cannot have a sign"),
        ("case x of 1: y := 1 else y := 2 end", 21, "CASE has no ELSE"),
        ("case x of 1: y := 1; otherwise y := 2 end", 22, "OTHERWISE"),
        ("case x of 'a': y := 1 end", 11, "must be a real"),
        ("x := getcc()", 11, "leave out the parentheses"),
        ("writln(out, s)", 1, "WRITLN is not declared; did you mean WRITELN?"),
        ("size(s)", 1, "its result must be used"),
        ("x := uc(s)", 6, "UC has no value"),
        ("x := size(s, 2)", 6, "SIZE takes 1 argument: size(text: string): real"),
        ("x := size(1)", 11, "argument 1 of SIZE must be a string"),
        ("x := size(s:1)", 13, "only WRITE and WRITELN take a width"),
        ("s := s | 1 | 'a'", 8, "each side of '|' must be a string"),
        ("s := s + 1", 8, "each side of '+' must be a real"),
        ("if s < 1 then", 8, "must be a string"),
        ("if x then", 4, "must be a condition"),
        ("x := 1 > 2", 6, "but this is a condition"),
        ("write(1 > 2)", 7, "this is a condition"),
        ("write(s:1:2)", 11, "a string takes only a width"),
        ("write", 1, "needs arguments"),
        ("read(1)", 6, "needs a variable"),
        ("if eof(x) then", 8, "EOF takes only INP"),
        ("s[1] := 'a'", 1, "S is not an array"),
        ("x := a", 6, "needs a subscript"),
        ("size := 1", 1, "SIZE is not a variable"),
        ("x", 1, "X is not a procedure"),
        ("for s := 1 to 2 do", 5, "a plain real variable"),
    ],
)
def test_a_mistake_in_a_statement_does_not_hide_the_next(body, column, message):
    first, second = mistakes(program(f"{body};\n  missing := 1"))
    assert first[:2] == (3, column)
    assert message in first[2]
    assert second == (4, 3, "MISSING is not declared")


@pytest.mark.parametrize(
    ("heading", "message"),
    [
        ("program p(input, output);", "a parameter needs a type"),
        ("program p(x: real) [menu];", "a menu exit must have the parameters"),
        ("program p(s: string) [format];", "a format exit must have the parameters"),
        ("program p [batch];", "[MENU], [FORMAT], or not at all"),
        ("program p; const a = 1;", "has no CONST"),
        ("program p; x: real;", "VAR is missing"),
        ("program p; var x: integer;", "there is no type INTEGER"),
        ("program p; var s: string[20];", "';' was expected"),
        ("program p; var x, X: real;", "X is declared twice"),
        ("program p; var é: real;", "a name begins with a letter"),
        ("program p; procedure q; var size: real; begin end;", "SIZE is a library routine"),
        ("program p; var a: array[0..5] of real;", "must begin at 1"),
        ("program p; var a: array[1..99999999999] of real;", "1 to 1,000,000 elements"),
        ("program p; var a,b,c,d,e: array[1..1000000] of real;", "4,000,000 elements in all"),
        ("program p; procedure q(var s: string); begin end;", "leave out VAR"),
        ("program p; procedure q(a: array[1..2] of real); begin end;", "cannot be a parameter"),
        ("program p; procedure q: real; begin end;", "a procedure has no type"),
        ("program p; function f; begin end;", "a function needs a type"),
        ("program p; procedure q; begin r end; procedure r; begin end;", "R is not declared"),
    ],
)
def test_a_mistake_in_the_declarations_does_not_hide_the_next(heading, message):
    first, second = mistakes(f"{heading}\r\nbegin missing end.")
    assert (first[0], second[:2]) == (1, (2, 7))
    assert message in first[2]


@pytest.mark.parametrize(
    "source", ["", "program", "program p; begin", "program p; begin end", "program p; \x1a begin end."]
)
def test_a_text_that_ends_too_early(source):
    assert "ends too early" in mistakes(source)[-1][2]


def test_a_missing_quote_is_found_on_its_own_line():
    assert mistakes(program("writeln('one);\nwriteln('two');\ns := 'three'")) == [
        (3, 9, "this string is never closed with '")
    ]


def test_the_list_of_mistakes_has_an_end():
    assert len(mistakes("\x01 " * 100_000)) == MAX_MISTAKES + 1


def test_the_error_says_where_and_survives_a_process_border():
    with pytest.raises(CompileError) as caught:
        compile_program("program p;\nbegin q end.", library, name="P.PAS")
    assert str(pickle.loads(pickle.dumps(caught.value))) == "P.PAS, line 2, column 7: Q is not declared"


@pytest.mark.parametrize(
    ("body", "declarations", "message"),
    [
        ("if x > 0 and (y > 0) then", "", "parentheses"),
        ("if not x > 0 then", "", "parentheses"),
        ("", "var elevenchars: real;", "10 characters"),
        ("x := 1" + " " * 125, "", "130 characters"),
        ("", "procedure p; begin for i := 1 to 2 do end;", "counter of FOR"),
        ("", "var b, c: array[1..2] of real;", "only of the first name"),
        ("", "procedure test; begin end;", "the name of the program"),
    ],
)
def test_strict_says_what_the_original_would_reject(body, declarations, message):
    assert mistakes(program(body, declarations)) == []
    [(_, _, found)] = mistakes(program(body, declarations), strict=True)
    assert message in found


SOUND = program(
    "for i := 1 to 3 do case i of 1: p(s, a[i]); 2: if (x > 1) and not eof(inp) then readln(inp, s)"
    " else write(s:3) end; repeat x := -x * (f + 1) until s <> 'a' | u; while x < 1 do begin x := size(t[1]) end",
    "function f: real; begin f := 1 end; procedure p(v: string; k: real); var z: real; begin writeln(out, k:1:2) end;",
)
WORDS = re.findall(r"\w+|'.'|:=|<>|\.\.|\S", SOUND)


@settings(max_examples=300)
@given(st.lists(st.tuples(st.integers(0, len(WORDS) - 1), st.lists(st.sampled_from(WORDS), max_size=2)), max_size=4))
def test_a_damaged_program_compiles_or_gets_ordered_mistakes(changes):
    words = list(WORDS)
    for place, replacement in changes:
        words[place] = " ".join(replacement)
    source = " ".join(words)
    columns = [column for _, column, _ in mistakes(source)]
    assert columns == sorted(set(columns))
    assert all(1 <= column <= len(source) + 1 for column in columns)
    assert changes or not columns
