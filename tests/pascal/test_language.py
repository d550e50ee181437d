"""What programs do. Except where a test says otherwise, Micro CDS/ISIS 3.08 wrote the same for the same program."""

import pytest

from pascal import Cell, compile_program
from tests.pascal.bench import Bench, library, run, run_source

ROUTINES = (
    "function grow(v: string): string; begin v := v | 'x'; grow := 'F' end;"
    "function bump: real; begin x := x + 1; bump := 10 end;"
    "procedure show(v: string); begin write(v, ' '); v := v | 'p' end;"
)


@pytest.mark.parametrize(
    ("body", "written"),
    [
        ("write(2+3*4:1, ' ', (2+3)*4:1, ' ', -2*3+1:1, ' ', +2:1, ' ', 7-2-1:1, ' ', 8/2/2:1)", "14 20 -5 2 4 2"),
        ("if 16777216+1 = 16777216 then write('a'); if 0.1*3 = 0.3 then write('b')", "ab"),
        ("x := 1/0; if x > 1 then write(x:1:2)", "."),
        ("WRITE('it''s', '{x}', 'a\r\nb') {a comment's end}", "it's{x}a  b"),
        ("write('[', 'ab' + 'cd', ']', 5.:1)", "[]5"),
        ("if 'a' < 'a ' then write(1:1); if '' <> ' ' then write(2:1); if 'B' < 'a' then write(3:1)", "123"),
        ("s := 'é'; u := 'â'; if s < u then write('bytes'); if s > 'z' then write('!')", "bytes!"),
        ("for i := 1 to 3 do write(i:2); write(i:2); for i := 2 downto 1 do write(i:2); write(i:2)", " 1 2 3 4 2 1 0"),
        ("for x := 1.5 to 3.2 do write(x:4:1)", " 1.5 2.5"),
        ("x := 5; for i := 1 to x do begin x := 0; i := i + 1; write(i:2) end", " 2 4 6"),
        ("i := 7; for i := 1 to i + 1 do write(i:2)", " 1 2"),
        ("repeat i := i + 2 until i > 5; write(i:1); while i > 0 do i := i - 4; write(i:3)", "6 -2"),
        ("if 1 > 2 then if 1 > 0 then write('a') else write('b'); if 1 > 2 then else write('c');;", "c"),
        ("for i := 1 to 4 do case i of 1: write('a'); 2: ; 3: write('c'); 3: write('d'); end", "ac"),
        ("case 2.5 of 2: write('a') end; case 'a ' of 'a': write('b') end; case x of end", ""),
        ("s := 'a'; case s of 'a': s := 'b'; 'b': s := 'c' end; write(s)", "b"),
        ("a[2.9] := 4; t[3] := 'k'; write(a[2]:1, t[3.5], t[1])", "4k"),
        ("s := 'a'; u := s; s := s | 'b' | s; write(s, ' ', u)", "aba a"),
        ("s := 'a'; show(s); show((s)); show(s | ''); write(s)", "a ap app app"),
        ("t[2] := 'k'; show(t[2]); uc(t[2]); write(t[2], t[1])", "k KP"),
        ("for i := 1 to 2 do show('c'); show('c'); write('c')", "c cp cpp cppp"),
        ("s := 'a'; write(s | grow(s), ' '); s := 'a'; write(grow(s) | s)", "axF Fax"),
        ("s := 'a'; write(substr(s, 1, size(grow(s)) + 5))", "ax"),
        ("x := 1; write(x + bump:1); x := 1; a[x] := bump; write(a[1]:3)", "11 10"),
        ("if (1 > 2) and (bump > 0) then; if (1 < 2) or (bump > 0) then; write(x:1)", "2"),
        ("i := 1; while (i <= 3) and (a[i] = 0) do i := i + 1; write(i:1)", "4"),
        ("if (1 < 2) = (2 < 3) then write('same'); if not not (1 < 2) then write('!')", "same!"),
        ("write('ab', getcc:1, 'c':3, '|'); writeln; writeln('d')", "ab3c  |\nd\n"),
    ],
)
def test_statements(body, written):
    assert run(body, ROUTINES) == written


def test_comparisons_need_no_parentheses_as_in_older_compilers():
    assert run("x := 1; if x > 0 and s = '' then write('a'); if x = 1 or x = 2 and x = 3 then write('b')") == "ab"
    assert run("if not x > 0 and not (x < 0) then write('c')") == "c"


def test_recursion_nesting_and_hiding():
    declarations = """
        function factorial(k: real): real; begin if k < 2 then factorial := 1 else factorial := k * factorial(k-1) end;
        procedure outer(k: real); var x: real; s: string;
          procedure inner; begin x := x + k; s := s | 'i'; y := y + 1 end;
        begin inner; if k > 1 then outer(k - 1); inner; write(x:2, s) end;"""
    assert run("x := 9; outer(2); write(x:2, y:2, factorial(6):4)", declarations) == " 2ii 4ii 9 4 720"


def test_a_parameter_and_a_global_may_be_the_same_string():
    assert run("p(s, s)", "procedure p(v, w: string); begin s := 'a'; v := v | 'b'; write(w) end;") == "ab"


def test_reals_go_by_value_and_functions_start_empty():
    declarations = "function f(v: real): string; begin if v = 1 then f := 'one'; v := 5 end;"
    assert run("for i := 1 to 2 do write('[', f(i), ']')", declarations) == "[one][]"


def test_words_of_other_pascals_and_of_python_are_free():
    source = """program p; var div, mod, type, true, eof, out, write, None, x, len, main, poll: real;
        var class: string; begin out := 2; None := out; x := None * 3; class := 'c'; writeln(out:1, x:2, class) end."""
    assert run_source(source) == "2 6c\n"


@pytest.mark.parametrize("ending", ["", "\x1a", " 'junk { \x00", "\r\n\x1a\x1a"])
def test_the_text_after_the_end_is_ignored(ending):
    assert run_source("program p;\r\nbegin write('a') end." + ending) == "a"


def test_reading():
    host = Bench(typed=["7 rest "], lines=["12", "", " 7.5 x", "  text  "])
    body = """read(inp, x); readln(inp, a[1]); while not eof(inp) do readln(inp, s); readln(y, u);
        writeln(out, x + a[1]:1:1, '[', s, ']', y:1, '[', u, ']')"""
    assert run(body, host=host) == ""
    assert host.written[True] == "19.5[  text  ]7[ rest ]\n"


def test_the_three_headings_and_uses():
    batch = compile_program("program a(s: string); uses X, y; uses x; begin write(s, '!') end.", library, name="A")
    menu = compile_program("program b(s: string) [MENU]; begin s := '.' | s end.", library, name="B")
    assert (batch.kind, batch.uses, menu.kind, menu.uses) == ("batch", ("x", "y"), "menu", ())
    host, choice = Bench(), Cell("S")
    batch.bind(host)()
    menu.bind(host)(choice)
    assert (host.written[False], choice.value) == ("!", ".S")


def test_a_format_exit_starts_afresh_at_each_call():
    source = """program e(a: string; w, o: real; r: string) [format]; var s: string;
        begin s := s | a; r := substr(s, o, w) end."""
    exit_ = compile_program(source, library, name="E").bind(Bench())
    for text in ("first", "second"):
        exit_(Cell(text), 3.0, 2.0, answer := Cell())
        assert answer.value == text[1:4]


def test_programs_are_cached_by_content_and_share_no_state():
    source = "program p; procedure q(v: string); begin write(v); v := 'b' end; begin q('a') end."
    assert compile_program(source, library, name="P") is compile_program(source[:5] + source[5:], library, name="P")
    assert [run_source(source), run_source(source), run_source(source.replace("'a'", "'c'"))] == ["a", "a", "c"]
