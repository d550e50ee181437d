import pytest

from isis.host.library import LIBRARY
from isis.resources import shipped
from pascal import compile_program
from tests.utilities.help_files import help_files


@pytest.mark.parametrize("name", ["DEA", "GMOD", "MOCDS", "QUICK", "RECOM", "THES"])
def test_the_programs_keep_to_what_the_original_compiles(name):
    source = (shipped("utilities") / f"{name}.PAS").read_text("ascii")
    assert compile_program(source, LIBRARY, name=name, strict=True).kind == "menu"


def test_the_help_files_agree_with_isis_explain():
    found = {path: path.read_text("ascii") for path in shipped("utilities").glob("ER_*")}
    assert found == help_files(), "run: python -m tests.utilities.help_files"
    assert len(found) == 18
    assert max(len(line) for text in found.values() for line in text.split("\n")) <= 76
