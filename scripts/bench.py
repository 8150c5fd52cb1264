"""The benchmark behind scripts/bench. docs/performance.md explains the method."""

import argparse
import shlex
import subprocess
import tempfile
import time
from pathlib import Path

from bench_disks import copying, images, ordinary
from bench_extracting import extracting
from bench_harness import (
    APPLEFS,
    CAT,
    CAT_TO_PIPE,
    FIND,
    GETFATTR,
    TAR,
    Bench,
    Command,
    report,
    report_overhead,
    report_speedup,
    run,
    timed,
)
from bench_scale import scale
from bench_sources import busy, remote


def browsing(bench: Bench) -> None:
    small = bench.peers_of(bench.generate("archives", bench.work / "small", 1000, 1000, 4096))
    bench.generate("stored", bench.folder("big") / "BIG.BNY", 256)
    big = bench.peers_of(bench.work / "big")
    for name, (peers, plain), script in [
        ("`find`", small, FIND),
        ("`tar`", small, TAR),
        ("`cat` of 256 MiB", big, CAT),
    ]:
        first, again = bench.compare(peers, script, plain, repeats=3)
        report_speedup(f"{name}, first pass", first)
        report_overhead("the same", first)
        report_overhead(f"{name}, again", again)


def attributes(bench: Bench) -> None:
    peers, plain = bench.peers_of(bench.generate("archives", bench.work / "small", 1000, 1000, 4096))
    first, _ = bench.compare({APPLEFS: peers[APPLEFS]}, GETFATTR, plain)
    report_overhead("`getfattr -R -d`", first)


def expanding(bench: Bench) -> None:
    text = bench.generate("prose", bench.folder("text") / "BIG", 128)
    shrunk, zipped = bench.folder("lzw") / "BIG.SHK", bench.folder("deflate") / "BIG.zip"
    if not shrunk.exists():
        run("nulib2", "-a", shrunk, text.name, cwd=text.parent)
        run("zip", "-q", zipped, text.name, cwd=text.parent)
    # Squeezed, this is about as large as ProDOS lets a file be.
    squeezed = bench.generate("squeezed", bench.folder("squeeze") / "BIG.BQY", 24)

    for name, archive in [("LZW/2, 128 MiB", shrunk), ("Squeeze, 24 MiB", squeezed)]:
        piped = f"nulib2 -p {shlex.quote(str(archive))} | cat >/dev/null"
        first, _ = bench.interleave({
            APPLEFS: lambda: bench.passes(bench.ours(archive), CAT_TO_PIPE, 0),
            "nulib2 -p": lambda: [timed(piped, bench.work)] * 2,
        })
        report_speedup(name, first)
    peers: dict[str, Command] = {APPLEFS: bench.ours(zipped), "fuse-zip": ["fuse-zip", "-r", zipped]}
    report_speedup("deflated ZIP, 128 MiB", bench.compare(peers, CAT)[0])


def passing_through(bench: Bench) -> None:
    folder = bench.generate("prose", bench.folder("plain") / "BIG", 512).parent
    peers: dict[str, Command] = {APPLEFS: bench.ours(folder), "bindfs": ["bindfs", folder]}
    report_speedup("512 MiB that is no archive", bench.compare(peers, CAT)[0])


def contention(bench: Bench) -> None:
    source = bench.folder("busy")
    bench.generate("archives", source / "small", 200, 200, 4096)
    if not (source / "BIG.SHK").exists():
        text = bench.generate("prose", bench.folder("text") / "BIG", 128)
        run("nulib2", "-a", source / "BIG.SHK", text.name, cwd=text.parent)

    def listing(is_busy: bool) -> list[float]:
        with bench.mounted(bench.ours(source)):
            # The last bytes alone: one request that has to expand the whole member.
            reader = ["tail", "-c", "1", "BIG.SHK/BIG"] if is_busy else ["true"]
            with subprocess.Popen(reader, cwd=bench.point, stdout=subprocess.DEVNULL) as process:
                time.sleep(0.05)
                seconds = timed(FIND, bench.point / "small")
                overlapped = process.poll() is None
            return [seconds if overlapped or not is_busy else float("inf")]

    (times,) = bench.interleave({APPLEFS: lambda: listing(True), "alone": lambda: listing(False)})
    verdict = f"{times[APPLEFS] / times['alone']:.2f} times as long, and done before the reader"
    report("`find` while a member expands", times, verdict)


def following(bench: Bench) -> None:
    source = bench.generate("archives", bench.work / "changing", 1, 1, 64)
    archive = source / "A000000.BNY"

    def longest_delay(top: Path) -> float:
        member, delays = bench.point / archive.name / "FILE00", []
        with bench.mounted(bench.ours(top)):
            for number in range(10):
                mark = f"{time.time_ns()}{number}".encode()
                member.read_bytes()
                with archive.open("r+b") as file:
                    file.seek(128)
                    file.write(mark)
                start = time.perf_counter()
                while not shows(member, mark):
                    time.sleep(0.001)
                delays.append(time.perf_counter() - start)
        return max(delays)

    bound = bench.folder("bound")
    run("bindfs", source, bound)
    try:
        times = {"local": longest_delay(source), "on FUSE": longest_delay(bound)}
    finally:
        run("fusermount3", "-uz", bound)
    report("a rewrite in place shows", times, "longest of 10")


def shows(member: Path, mark: bytes) -> bool:
    try:
        return member.read_bytes().startswith(mark)
    except OSError:
        return False


PARTS = {
    part.__name__: part
    for part in (
        browsing, attributes, expanding, passing_through, contention, following, remote, busy,
        images, copying, ordinary, extracting, scale,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--work", type=Path, help="keep the input here, for the next run")
    parser.add_argument("--applefs", type=Path, required=True, help="measure this program instead")
    parser.add_argument("--generator", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--slow-source", type=Path, required=True, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")

    with tempfile.TemporaryDirectory(prefix="applefs-bench-", dir="/var/tmp") as scratch:
        work = (arguments.work or Path(scratch)).resolve()
        work.mkdir(exist_ok=True)
        applefs = arguments.applefs.resolve()
        bench = Bench(applefs, arguments.generator, arguments.slow_source, work, arguments.rounds)
        print("| work | medians | applefs |\n|---|---|---|")
        for name in arguments.parts or PARTS:
            PARTS[name](bench)


if __name__ == "__main__":
    main()
