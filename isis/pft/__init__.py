"""The formatting language.

A format passes through one stage a file: `source` (line ends), `lexer`, `grammar` and `parser` (with `checker` for
types and `diagnosis` for mistakes), `resolver`, and `compiler`, which makes a Python function of it. The stages are
imported when the first format is compiled, so that a plain search never pays for them.
"""

from isis.pft.environment import Dialect, Environment
from isis.pft.format import Condition, Format, compile_condition, compile_format
from isis.pft.source import FormatWarning

__all__ = ["Condition", "Dialect", "Environment", "Format", "FormatWarning", "compile_condition", "compile_format"]
