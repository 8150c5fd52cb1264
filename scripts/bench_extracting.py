"""The part of the benchmark that extracts StuffIt and Compact Pro archives, beside unar."""

import csv
import hashlib
import os
import shutil
import struct
import subprocess
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from bench_harness import APPLEFS, TAR, Bench, Command, report_speedup, run

UNAR = "unar"
ONE_CORE = "on one core"
MEMBERS = 300
MEAN_MEMBER_BYTES = 64 << 10
SMALL_ARCHIVES = 300
APPLE_DOUBLE = b"\0\5\x16\7"
RESOURCE_FORK_ENTRY = 2
WRAPPER_SUFFIXES = {".as", ".bin", ".hqx"}


@dataclass(frozen=True)
class Method:
    title: str
    # What the generator calls it.
    kind: str
    # What the corpus calls the format, and the method.
    corpus_format: str
    corpus_method: str


METHODS = [
    Method("StuffIt method 13", "method13", "stuffit", "13"),
    Method("StuffIt method 15", "method15", "stuffit", "15"),
    Method("Compact Pro", "compactpro", "compactpro", "lzh"),
]

# Gives the command that takes an archive, and writes to a folder if it writes at all.
Tool = Callable[[Path, Path], Command]


def unar(archive: Path, folder: Path) -> Command:
    return [UNAR, "-quiet", "-forks", "visible", "-o", folder, archive]


def extract(bench: Bench, archive: Path, folder: Path) -> Command:
    """Opens no more than unar does: the archive, and a wrapper around it."""
    depth = 2 if archive.suffix.lower() in WRAPPER_SUFFIXES else 1
    return [bench.applefs, "extract", "--all", f"--depth={depth}", archive, folder]


def check(bench: Bench, archive: Path, _: Path) -> Command:
    return [bench.applefs, "check", "--all", archive]


def pinned(tool: Tool) -> Tool:
    core = str(max(os.sched_getaffinity(0)))
    return lambda archive, folder: ["taskset", "-c", core, *tool(archive, folder)]


@contextmanager
def output_folder(bench: Bench) -> Iterator[Path]:
    """Nothing is deleted until a row is done, since that slows the making of new files."""
    with tempfile.TemporaryDirectory(dir=bench.work) as folder:
        yield Path(folder)


def time_each(tool: Tool, archives: list[Path], output: Path) -> list[float]:
    """Runs the tool once for each archive, with a new folder to write to."""
    top = Path(tempfile.mkdtemp(dir=output))
    commands = [tool(archive, top / str(number)) for number, archive in enumerate(archives)]
    start = time.perf_counter()
    for command in commands:
        run(*command)
    return [time.perf_counter() - start]


def compare(bench: Bench, work: str, tools: dict[str, Tool], archives: list[Path]) -> None:
    with output_folder(bench) as output:
        (times,) = bench.interleave(
            {name: partial(time_each, tool, archives, output) for name, tool in tools.items()}
        )
    report_speedup(work, times)


def fork_in(path: Path) -> bytes:
    """unar writes a resource fork as an AppleDouble header."""
    content = path.read_bytes()
    if path.suffix != ".rsrc" or not content.startswith(APPLE_DOUBLE):
        return content
    (count,) = struct.unpack_from(">H", content, 24)
    for entry, offset, length in struct.iter_unpack(">III", content[26 : 26 + 12 * count]):
        if entry == RESOURCE_FORK_ENTRY:
            return content[offset : offset + length]
    return b""


def forks_written(bench: Bench, tool: Tool, archive: Path) -> Counter[bytes]:
    with output_folder(bench) as output:
        subprocess.run(tool(archive, output / "files"), check=True, capture_output=True)
        forks = (fork_in(path) for path in output.rglob("*") if path.is_file())
        return Counter(hashlib.sha256(fork).digest() for fork in forks if fork)


def is_same_work(bench: Bench, archive: Path) -> bool:
    """Whether applefs writes all that unar does. unar drops the archive's own resource fork."""
    try:
        theirs = forks_written(bench, unar, archive)
    except subprocess.CalledProcessError:
        return False
    return theirs <= forks_written(bench, partial(extract, bench), archive)


def beside_unar(bench: Bench, work: str, archives: list[Path]) -> None:
    tools = {APPLEFS: pinned(partial(extract, bench)), UNAR: pinned(unar)}
    compare(bench, f"`extract` on one core: {work}", tools, archives)


def on_all_cores(bench: Bench, work: str, source: Path) -> None:
    cores = len(os.sched_getaffinity(0))
    for command in (extract, check):
        tool = partial(command, bench)
        tools: dict[str, Tool] = {APPLEFS: tool, ONE_CORE: pinned(tool)}
        compare(bench, f"`{command.__name__}` on {cores} cores: {work}", tools, [source])


def mounted_tar(bench: Bench, work: str, archive: Path) -> None:
    with output_folder(bench) as output:
        first, _ = bench.interleave({
            APPLEFS: lambda: bench.passes([*bench.ours(archive), "--all"], TAR, 0),
            UNAR: lambda: time_each(unar, [archive], output) * 2,
        })
    report_speedup(f"first `tar` of a mount into a pipe: {work}", first)


def generated(bench: Bench, method: Method, members: int, mean_bytes: int) -> Path:
    path = bench.work / f"{method.kind}-{members}-{mean_bytes}"
    if not path.exists():
        run(bench.generator.with_name("bench_archives"), method.kind, path, members, mean_bytes)
    return path


def real_archives(corpus: Path, method: Method) -> list[Path]:
    """Those that use the method, have nothing encrypted, and are not self-extractors."""
    methods_of = defaultdict(set)
    with (corpus / "archives" / "expected.tsv").open(encoding="utf-8", newline="") as table:
        for row in csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE):
            methods_of[row["archive"]].add(row["method"])
    return [
        corpus / "archives" / "files" / name
        for name, methods in methods_of.items()
        if name.startswith(method.corpus_format)
        and method.corpus_method in methods
        and not any("encrypted" in each for each in methods)
        and not {".sea", ".exe"} & set(Path(name).suffixes)
    ]


def small_archives(bench: Bench) -> Path:
    folder, archive = bench.folder("small-sit"), generated(bench, METHODS[0], 10, 16 << 10)
    for number in range(SMALL_ARCHIVES):
        shutil.copyfile(archive, folder / f"A{number:03}.sit")
    return folder


def extracting(bench: Bench) -> None:
    for method in METHODS:
        if corpus := os.environ.get("APPLEFS_CORPUS"):
            # unar fails on some, and stops at the wrapper of others.
            real = real_archives(Path(corpus), method)
            archives = [archive for archive in real if is_same_work(bench, archive)]
            beside_unar(bench, f"{method.title}, {len(archives)} real archives", archives)
        archive = generated(bench, method, MEMBERS, MEAN_MEMBER_BYTES)
        ours = forks_written(bench, partial(extract, bench), archive)
        if ours != forks_written(bench, unar, archive):
            raise RuntimeError(f"applefs and unar do not write the same bytes for {archive}")
        work = f"{method.title}, {MEMBERS} members"
        beside_unar(bench, work, [archive])
        on_all_cores(bench, work, archive)
        if method.corpus_format == "stuffit":
            mounted_tar(bench, work, archive)
    on_all_cores(bench, f"{SMALL_ARCHIVES} archives of 10 members", small_archives(bench))
