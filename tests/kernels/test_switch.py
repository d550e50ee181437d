from click.testing import CliRunner

from isis import kernels
from isis.cli.main import cli
from isis.indexing.sorting import merge


def test_the_variable_turns_the_kernels_off(monkeypatch):
    monkeypatch.setenv("ISIS_KERNELS", "0")
    assert kernels.instead_of(merge, "merging") is merge
    first, second = CliRunner().invoke(cli, ["--version"]).output.splitlines()
    assert first.startswith("isis, version ")
    assert second.startswith("Kernels: plain Python")


def test_they_are_used_if_they_were_built(monkeypatch):
    monkeypatch.delenv("ISIS_KERNELS", raising=False)
    assert (kernels.instead_of(merge, "merging") is not merge) == kernels.are_built()
    assert ("Kernels: compiled" in CliRunner().invoke(cli, ["--version"]).output) == kernels.are_built()
