"""Feeds damaged files to the kernels under AddressSanitizer: `python kernels/fuzz.py [SECONDS] [SEED]`.

It needs Linux, gcc, Cython and setuptools. The kernels are built afresh in a copy of the package, and then fuzzed for
40 seconds. It fails on a memory error, on an exception that is not an IsisError, and where the kernels and
the plain code disagree.
"""

import os
import random
import re
import runpy
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from collections import Counter
from collections.abc import Callable
from itertools import count
from pathlib import Path

HERE = Path(__file__).resolve().parent
SANITIZERS = "-fsanitize=address,undefined -fno-sanitize-recover=all"
LAYOUTS = "dos", "linux", "linux-1660", "windows-ffi", "linux-bigisis"
PIECES = [*"ab AZ9<>/^%=.#\n\x01éß中", "^a", "><", "  ", "the ", "word " * 30, "x" * 300]
MARC_FIELDS = [(3006, b"a"), (3009, b"#"), (3017, b""), (3008, b"x" * 40), (3007, b"&#35;"), (3100, b"utf-8")]
MARC_FIELDS += [(245, b"10^a\xc3\xa9"), (200, b"\xe9"), (100, b"##^a19870101d1987    y0pory50"), *[(300, b"a")] * 3]
FST = "1 0 (v1/)\n2 1 v2\n2 2 v2\n2 3 v1\n1 4 mhu,v1\n3 8 '/W=/',(v1|%|)\n3 5 v2\n"
COMMANDS = "mdl,v1(3,5)/ mhl,v2+|;| mpl,v1(0,40) mhu,v1^a*2.9 (v2^*,c9,v1/) mfn,x3,%# v1[2..LAST] s(v1,v2)*5 {b,v1}"
COMMANDS += """ "A"/v2^a"." (if(iocc<3)then|<|v1,else,break,fi) if(v1:'a')then,f(nocc(v2),1,0),fi s0:=(v1),s0,s0"""


def build_and_run(seconds: str, seed: str) -> int:
    with tempfile.TemporaryDirectory() as scratch:
        for package in "isis", "pascal":
            shutil.copytree(HERE.parent / package, Path(scratch, package), ignore=shutil.ignore_patterns("*.so"))
        os.environ.update(CFLAGS=f"-O0 -g1 {SANITIZERS}", LDFLAGS=SANITIZERS)
        script = runpy.run_path(str(HERE / "build.py"))
        script["build"](script["NAMES"], Path(scratch, "isis", "kernels"))
        library = subprocess.check_output(["gcc", "-print-file-name=libasan.so"], text=True).strip()
        # Python's own allocator would hide the ends of small objects from the sanitizer.
        settings = {"LD_PRELOAD": library, "ASAN_OPTIONS": "detect_leaks=0", "PYTHONMALLOC": "malloc"}
        settings |= {"PYTHONPATH": scratch, "ISIS_HOME": f"{scratch}/home", "ISIS_WORKERS": "1"}
        return subprocess.call([sys.executable, __file__, seconds, seed, scratch], env=os.environ | settings)


def damaged(data: bytes, chance: random.Random) -> bytes:
    changed = bytearray(data)
    for _ in range(chance.choice([0, 1, 1, 2, 8])):
        at = chance.randrange(len(changed.rstrip(b"\0")) + 1)
        new = chance.choice([b"\0", b"\xff", b"\xff\x7f", b"\xff\xff\xff\x7f", b"9", b"99999", chance.randbytes(2)])
        changed[at : at + (len(new) if chance.random() < 0.9 else chance.choice([0, 99, len(data)]))] = new
    return bytes(changed)


def contents(folder: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def one_round(folder: Path, chance: random.Random, tally: Counter[str]) -> None:
    import isis
    from isis.exchange import export_file, import_file
    from isis.pft.bulk import Bulk

    layout, encoding = chance.choice(LAYOUTS), chance.choice(["cp850", "utf-8", "gbk"])

    source = ",".join(chance.choices(COMMANDS.split(), k=5))

    def text() -> bytes:
        return "".join(chance.choices(PIECES, k=chance.randrange(8))).encode(encoding, "ignore")

    def compare(job: Callable[[], object], files: dict[str, bytes]) -> None:
        results = []
        for os.environ["ISIS_KERNELS"] in "1", "0":
            shutil.rmtree(folder)
            folder.mkdir()
            for name, data in files.items():
                (folder / name).write_bytes(data)
            try:
                results.append((job(), contents(folder)))
            except isis.IsisError as error:
                results.append(str(error))
        assert results[0] == results[1], f"{job.__name__}: the kernels and the plain code disagree"
        tally[f"{job.__name__} {'refused' if isinstance(results[0], str) else 'done'}"] += 1

    def read() -> object:
        with isis.open(folder / "cat.mst") as db:
            formatted = db.formats.display_all(db.formats.compile(source), db.select(), width)
            return list(formatted), list(db.records())

    def invert() -> object:
        with isis.open(folder / "cat.mst", write=True) as db:
            return db.index.invert(tables="unicode")

    def export() -> object:
        return list(export_file(folder / "cat.mst", folder / "out.iso", force=True, skip_bad=skip_bad).in_full())

    def load() -> object:
        return str(import_file(folder / "out.iso", folder / "new.mst", layout=layout, encoding=encoding, index=False))

    shutil.rmtree(folder, ignore_errors=True)
    with isis.create(folder / "cat.mst", layout, encoding) as db:
        db.settings.set(["dialect"], chance.choice(["isis", "cisis"]))
        db.files.path("fst").write_text(FST)
        db.store.add_many(
            [(chance.randint(1, 2), text()) for _ in range(chance.randint(1, 5))]
            + chance.choices(MARC_FIELDS, k=chance.choice([0, 0, 3, 9]))
            for _ in range(6)
        )
    invert()
    skip_bad = True
    export()
    sound, skip_bad = contents(folder), chance.random() < 0.8
    if chance.random() < 0.8:  # the leaders of ABCD, in place of MARC's
        sound["out.iso"] = re.sub(rb"(?m)^(\d{5}[a-z].{4})22", rb"\g<1>00", sound["out.iso"])
    for job, *extensions in [(read, "mst", "xrf"), (invert, "mst", "l01", "l02", "ifp", "cnt"), (export, "mst")] * 2:
        width, name = chance.choice([1, 7, 40, 79]), chance.choice([n for n in sound if n.lower()[-3:] in extensions])
        compare(job, sound | {name: damaged(sound[name], chance)})
    for _ in range(2):
        compare(load, {"out.iso": damaged(sound["out.iso"], chance)})
    os.environ["ISIS_KERNELS"] = "1"
    with isis.create(folder / "empty.mst", layout, encoding) as db:
        machine = Bulk([db.formats.compile(source)], db.formats, width).kernel(1)
        tally["kernel calls"] += straight(sound, layout, machine, chance)


def straight(sound: dict[str, bytes], layout: str, machine: Callable[..., object], chance: random.Random) -> int:
    """Without the checks that come before the kernels, and so many more times."""
    from isis.exchange.formats.iso.iso2709 import ISIS, STANDARD, sniff
    from isis.exchange.formats.iso.quick_import import leader_codes
    from isis.kernels import iso, records
    from isis.storage.binary.layouts import find_layout
    from isis.storage.masterfile.records import RecordCodec

    shape, times = RecordCodec(find_layout(layout)).formats.shape, 500
    master = next(data for name, data in sound.items() if name.lower().endswith("mst"))
    form = sniff(sound["out.iso"])
    for _ in range(times):
        encoding = chance.choice([None, "utf-8", "cp850"])
        iso.pack(damaged(sound["out.iso"], chance), form, shape, 2, 2**15 - 1, leader_codes, encoding)
        stretch = (
            damaged(master[: chance.choice([100, 300, 3000])], chance),
            chance.choice([0, 0, 0, -9, 70]),
            [1],
            [64],
        )
        iso.export(*stretch, shape, chance.choice([ISIS, STANDARD]), chance.choice("a "), True)
        records.in_order(*stretch, shape, "", True, b"utf-8")
        records.by_tag(*stretch, shape, b"\1" * 2**16, "x" * 256, False, b"")
        machine(*stretch, shape, chance.choice(["", "^" * 256, "^a<> =é中" * 32]), False, b"utf-8")
    return 5 * times


def fuzz(seconds: float, seed: int, scratch: Path) -> None:
    from isis import kernels
    from isis.pft import bulk

    bulk.WORTH_PREPARING = 1
    assert kernels.are_built() and Path(kernels.__file__).is_relative_to(scratch)
    warnings.simplefilter("ignore")
    tally, end = Counter[str](), time.monotonic() + seconds
    for number in count(seed):
        print(f"\rSeed {number}", end="", file=sys.stderr, flush=True)
        one_round(scratch / "files", random.Random(number), tally)
        if time.monotonic() > end:
            break
    print("\nNo fault:", ", ".join(f"{number:,} {name}" for name, number in sorted(tally.items())))


if __name__ == "__main__":
    if len(sys.argv) == 4:
        fuzz(float(sys.argv[1]), int(sys.argv[2]), Path(sys.argv[3]))
    else:
        sys.exit(build_and_run(*[*sys.argv[1:], *["40", "1"][len(sys.argv) - 1 :]]))
