"""python -m benchmarks MX [--databases FOLDER]: prints the tables of docs/developing/performance.md."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from itertools import cycle, islice
from pathlib import Path

import click

import isis
from benchmarks import latency, scaling
from benchmarks.generate import CONDITION, ENCODING, RichVocabulary, Vocabulary, generate
from benchmarks.rivals import INVERSIONS, REFERRING, Subject, compare, compare_with_ioisis
from benchmarks.timing import ISIS, Command, table
from isis.files import write_text
from isis.marc.record import MAX_TAG, leader_code

_PARTS = ("rivals", "latency", "scaling")
_JOBS = (INVERSIONS[0], "Format every record", "ISO export", "ISO import", "Free-text scan")
# An FST, a format and a free-text condition for the fields of each real database.
_REAL = {
    "cds": ("", "", ""),
    "doaj": ("1 8 '/TI_/',(v1/)\n8 8 '/KW_/',(v8/)\n13 0 v13\n", "mfn,x1,v1(0,7)/v4/v8/#\n", "v1:'Journal of'"),
    "lilacs": (
        "10 0 mpu,(v10^*/)\n12 4 mpu,v12\n83 4 mpu,v83\n",
        "mfn,x1,v12(0,7)/v10^*+|; |/v83/#\n",
        "v83:'pacientes'",
    ),
}
_MARC_FORMAT = "mfn,x1,mhl,v245^a,' / 'v100^a/v260(3,3)/(v650^a+|; |)/#\n"


def _generated(scratch: Path, vocabulary: type[Vocabulary], size: int, cds: Path | None = None) -> Path:
    """The folder of an indexed catalogue of this size, made at the first call."""
    folder = scratch / f"{vocabulary.__name__}-{size}"
    if not folder.exists():
        generate(folder / "cat", size, vocabulary())
        if cds:
            shutil.copyfile(cds, folder / "cat.pft")
        Command([*ISIS, "invert", "cat", "--full"], folder).run()
    return folder


def _fits_iso(field: tuple[int, bytes]) -> bool:
    return field[0] <= MAX_TAG or leader_code(field[0], field[1].decode("latin-1")) is not None


def _copied(source: Path, folder: Path, layout: str, size: int, fst: str, pft: str, for_iso: bool = False) -> str:
    """A real database in a layout that mx reads, repeated to a size if that is not 0. Gives its encoding.

    With no `fst` or `pft` it keeps its own. `for_iso` drops the fields for which an ISO file has no room.
    """
    shutil.rmtree(folder, ignore_errors=True)
    with isis.open(source) as old, isis.create(folder / "cat", layout, old.encoding) as db:
        records = [record.fields for record in old.store.records()]
        records = [list(filter(_fits_iso, fields)) for fields in records] if for_iso else records
        db.store.add_many(islice(cycle(records), size or len(records)))
        db.settings.set(["tables"], "dos")
        for extension, text in ("fst", fst), ("pft", pft), ("stw", "OF\nTHE\n"):
            write_text(db.files.path(extension), text or old.definition(extension)[0], old.encoding)
        return old.encoding


def _real(scratch: Path, databases: Path, mx: Path) -> Iterator[tuple[Subject, Path]]:
    folder, marc, mx_1660 = scratch / "real", databases / "marc-linux", mx.parent.with_name("isis1660") / "mx"
    for size in 18_000, 45_000:
        encoding = _copied(marc, folder, "linux-1660", size, "", _MARC_FORMAT)
        yield Subject(f"MARC, {size:,}", folder, encoding, "", (*INVERSIONS, "Format every record")), mx_1660
    encoding = _copied(marc, folder, "linux-1660", 200_000, "", _MARC_FORMAT, for_iso=True)
    yield Subject("MARC, 200,000", folder, encoding, "", _JOBS[1:4], has_leader=True), mx_1660
    for name, size in ("cds", 200_000), ("doaj", 200_000), ("lilacs", 0):
        fst, pft, condition = _REAL[name]
        encoding = _copied(
            databases / name / "CDS" if name == "cds" else databases / name, folder, "linux", size, fst, pft
        )
        # With CDS.PFT, mx garbles some of the real records, so that the outputs cannot be compared.
        jobs = (_JOBS[0], REFERRING, *_JOBS[2:4]) if name == "cds" else _JOBS
        yield Subject(f"{name}, {size:,}" if size else name, folder, encoding, condition, jobs), mx


@click.command()
@click.argument("mx", type=click.Path(exists=True, resolve_path=True, path_type=Path))
@click.option(
    "--databases", type=click.Path(exists=True, path_type=Path), help="With cds, doaj, lilacs and marc-linux."
)
@click.option("--records", default=200_000, show_default=True, help="The size for the comparison with mx.")
@click.option("--large", default=1_000_000, show_default=True, help="The size for waits and for growth.")
@click.option("--runs", default=3, show_default=True)
@click.option("--only", "parts", type=click.Choice(_PARTS), multiple=True, default=_PARTS)
@click.option("--keep", type=click.Path(resolve_path=True, path_type=Path), help="Make and reuse the data here.")
def main(
    mx: Path, databases: Path | None, records: int, large: int, runs: int, parts: tuple[str, ...], keep: Path | None
) -> None:
    """MX is CISIS's mx for the Linux layout with keys 10/30; that for 16/60 is ../isis1660/mx from there.

    ioisis is used if it is on the PATH.
    """
    with tempfile.TemporaryDirectory() as temporary:
        scratch = keep or Path(temporary)
        os.environ["ISIS_HOME"] = str(scratch / "home")

        def sized(size: int, vocabulary: type[Vocabulary] = RichVocabulary) -> Path:
            return _generated(scratch, vocabulary, size, databases and databases / "cds" / "CDS.PFT")

        if "rivals" in parts:
            ways = "Compiled", "Compiled, one core", "Plain", "Plain, one core"
            with table("Catalogue", "Job", "mx", *ways):
                rich = Subject(f"Many terms, {records:,}", sized(records), ENCODING, CONDITION)
                compare(rich, mx, runs)
                if ioisis := shutil.which("ioisis"):
                    compare_with_ioisis(rich, ioisis)
                few = Subject(f"Few terms, {records:,}", sized(records, Vocabulary), ENCODING, "", INVERSIONS[:1])
                compare(few, mx, runs)
                for subject, own_mx in _real(scratch, databases, mx) if databases else ():
                    compare(subject, own_mx, runs)
        if "latency" in parts:
            with table("Job", "Time"):
                latency.cold_search(sized(records), runs)
                latency.retrieval(sized(large), large)
                latency.saving(sized(large // 100), sized(large), (large // 100, large))
                latency.pascal_loop(sized(records), runs)
                with tempfile.TemporaryDirectory(dir=scratch) as folder:
                    latency.sdi(Path(shutil.copytree(sized(large // 100), Path(folder, "copy"))), runs)
        if "scaling" in parts:
            with table("Job", f"{large // 10:,} records", f"{large:,}, compiled", f"{large:,}, plain"):
                scaling.grow(sized(large // 10), sized(large))


if __name__ == "__main__":
    main()
