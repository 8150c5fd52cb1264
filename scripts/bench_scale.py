"""The part of the benchmark that shows how time and memory grow with a collection."""

import os
import time
from pathlib import Path
from statistics import median

from bench_disks import READABLE, floppies
from bench_harness import APPLEFS, FIND, MIB, Bench, Command, run, timed

COUNTS = (10_000, 100_000)


def anonymous_memory(pid: int) -> int:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("RssAnon")) * 1024


def cpu_ticks(pid: int) -> int:
    fields = Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()
    return int(fields[11]) + int(fields[12])


def scale(bench: Bench) -> None:
    print("\n| source | mount | reach one | walk, for each | memory | allowed "
          "| after the kernel forgets | idle CPU |\n|" + "---|" * 8)
    for shape, per_folder in [("flat", 10**9), ("tree", 100)]:
        sources = {
            count: bench.generate("archives", bench.work / f"{shape}{count}", count, per_folder, 64)
            for count in COUNTS
        }
        one = ("" if shape == "flat" else "D0077/") + "A007777.BNY/FILE07"
        scale_rows(bench, f"archives, {shape}", sources, [], one)
    disks = {count: floppies(bench, f"floppies{count}", count, 100, 64) for count in COUNTS}
    scale_rows(bench, "floppies, tree", disks, READABLE, "D0077/A007777.po/FILE07")


def scale_rows(bench: Bench, kind: str, sources: dict[int, Path], flags: list[str], one: str) -> None:
    os.sync()
    rounds = [
        {count: scale_round(bench, [*bench.ours(top), *flags], one) for count, top in sources.items()}
        for _ in range(1 + min(bench.rounds, 3))
    ]
    for count in sources:
        columns = zip(*(each[count] for each in rounds[1:]))
        mount, reach, walk, memory, allowed, released, ticks = map(median, columns)
        print(
            f"| {count:,} {kind} | {mount * 1000:.1f} ms | {reach * 1000:.2f} ms "
            f"| {walk / count * 1e6:.0f} µs | {memory / MIB:.0f} MiB | {allowed / MIB:.0f} MiB "
            f"| {released / MIB:.0f} MiB | {ticks:.0f} ticks |",
            flush=True,
        )


def scale_round(bench: Bench, command: Command, one: str) -> list[float]:
    with bench.mounted(command) as mounting:
        start = time.perf_counter()
        (bench.point / one).read_bytes()
        reach = time.perf_counter() - start
        walk = timed(FIND, bench.point)
        status = bench.status()
        memory = anonymous_memory(status["pid"])
        allowed = status["limit"] + 16 * MIB + status["inodes"] * (128 + len("FILE00"))

        # Remounting shrinks this mount's dentries alone, where dropping caches would take all.
        if os.geteuid() == 0:
            # Given a source, mount does not repeat the old options, which FUSE would refuse.
            run("mount", "-i", "-o", "remount,ro", APPLEFS, bench.point)
            while bench.status()["inodes"] > 100:
                time.sleep(0.2)
        time.sleep(2)
        ticks = cpu_ticks(status["pid"])
        time.sleep(1)
        ticks = cpu_ticks(status["pid"]) - ticks
        released = anonymous_memory(status["pid"]) if os.geteuid() == 0 else float("nan")
        return [mounting, reach, walk, memory, allowed, released, ticks]
