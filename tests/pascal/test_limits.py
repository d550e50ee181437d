"""Run-time errors, runaway programs, and programs far larger than the original could take."""

import sys

import pytest

from pascal import FaultError, Halt, RunError, StoppedError, watch
from pascal.limits import MAX_NESTING
from tests.pascal.bench import Bench, mistakes, program, run


def failure(body, declarations="", **options):
    with pytest.raises(RunError) as caught:
        run(body, declarations, **options)
    return caught.value


def test_an_error_names_program_line_procedure_and_routine():
    error = failure("p", "procedure p; begin x := 1;\n if x = 2 then x := 3\n else if 1 +\n fail('no') > 0 then end;")
    assert str(error) == "TEST, line 5, in P: FAIL: no"
    assert isinstance(error.__cause__, FaultError)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("a[0.9] := 1", "the subscript 0.89999998 is out of range: A has the elements 1 to 3"),
        ("x := size(t[4])", "the subscript 4 is out of range: T"),
        ("uc(t[-1])", "the subscript -1 is"),
        ("x := a[0/0]", "the subscript nan"),
        ("s := substr('a', 1/0, 1)", "SUBSTR: a whole number is needed"),
        ("readln(inp, s)", "READLN: there is nothing more to read"),
        ("read(x)", "READ: a number was expected, but the text is 'abc'"),
        ("write(1:2000000000)", "WRITE: a width of 2,000,000,000"),
        ("s := 'x'; while 1 = 1 do s := s | s", "a string would be longer than 10,000,000 characters"),
        ("s := 'x'; while 1 = 1 do s := '-' | s | s", "a string would be longer"),
    ],
)
def test_run_time_errors(body, message):
    assert f"TEST, line 3, in the main program: {message}" in str(failure(body, host=Bench(typed=["abc"])))


def test_halt_passes_through():
    with pytest.raises(Halt):
        run("leave")


@pytest.mark.parametrize("loop", ["while 1 = 1 do", "repeat until 1 = 2", "for i := 1 to 2 do i := 0", "p(99)"])
def test_every_kind_of_endless_work_can_be_interrupted(loop):
    tree = "procedure p(n: real); begin if n > 0 then begin p(n - 1); p(n - 1) end end;"
    assert isinstance(failure(f"interrupt; {loop}", tree), StoppedError)


def test_a_time_limit_stops_an_endless_loop():
    error = failure("s := 'kept';\nwhile s = 'kept' do", seconds=0.01)
    assert (error.line, type(error)) == (4, RunError)
    assert "endless loop" in error.cause


def test_deep_recursion_works_and_endless_recursion_stops():
    usual = sys.getrecursionlimit()
    depth = "function depth(n: real): real; begin if n <> 0 then depth := 1 + depth(n - 1) end;"
    assert run("write(depth(40000):1)", depth) == "40000"
    assert "in DEPTH: calls are nested more than 50,000 deep" in str(failure("x := depth(-1)", depth))
    assert sys.getrecursionlimit() == usual


@pytest.mark.parametrize(
    "procedure",
    [
        "procedure p(v: string); var b: array[1..1000] of real; begin p(v) end;",
        "procedure p(v: string); begin p(v | 'longer') end;",
        "procedure p(v: string); var b: array[1..9999] of string; begin for i := 1 to 9999 do b[i] := b[i] | v;"
        " for i := 2 to 9999 do b[i] := b[i-1] | v end;",
    ],
)
def test_memory_is_limited(procedure, monkeypatch):
    monkeypatch.setattr(watch, "MAX_MEMORY", 1_000_000)
    monkeypatch.setattr(watch, "_SECONDS_BETWEEN_AUDITS", 0)
    assert "strings and arrays need more than 1 MB" in failure("p('x')", procedure).cause


def test_long_chains():
    branches = " else ".join(f"if x = {n} then write({n}:5)" for n in range(1200))
    labels = ";".join(f"{n}: write({n}:5)" for n in range(1200))
    body = f"for i := 0 to 2 do begin x := i * 700; {branches} else write(' none'); case x of {labels} end end"
    assert run(body) == "    0    0  700  700 none"
    assert (
        run(f"x := 1; write({'+'.join(['x*2'] * 1000)}:1, size({'|'.join(['s', repr('ab')] * 500)}):5)") == "2000 1000"
    )
    assert run(f"if {' and '.join(['x = 0'] * 1000)} then write('all')") == "all"


def test_deep_nesting():
    counters = [f"c{n}" for n in range(60)]
    loops = "".join(f"for {counter} := 1 to 1 do " for counter in counters)
    assert run(f"{loops} x := c0 + c59; write(x:1, c59:2)", f"var {', '.join(counters)}: real;") == "2 2"
    assert run("repeat " * 90 + "s := s | 'a'" + " until s <> ''" * 90 + "; write(s)") == "a"
    assert run("write(" + "1+(" * 90 + "1" + ")" * 90 + ":1)") == "91"
    assert run("begin " * 2000 + "write(" + "(" * 2000 + "1" + ")" * 2000 + ":1)" + " end" * 2000) == "1"


def test_nesting_beyond_the_limit_is_a_mistake():
    [(_, _, message)] = mistakes(program("while x > 0 do " * (MAX_NESTING + 5)))
    assert "nested more than" in message
