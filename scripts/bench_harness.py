"""What the parts of the benchmark share: mounting, timing and reporting."""

import json
import os
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median

MIB = 1 << 20
APPLEFS = "applefs"
DISK = "extracted"

FIND = "find . -printf '%s %T@ %p\\n' >/dev/null"
# tar reads nothing when it can tell that it writes to /dev/null.
TAR = "tar cf - . | cat >/dev/null"
CAT = "cat $(find . -type f) >/dev/null"
CAT_TO_PIPE = "cat $(find . -type f) | cat >/dev/null"
GETFATTR = "getfattr -R -d . >/dev/null"

Command = list[str | Path]
Times = dict[str, float]


def run(*command: str | Path | int, cwd: Path | None = None) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def timed(script: str, cwd: Path) -> float:
    start = time.perf_counter()
    run("bash", "-o", "pipefail", "-c", script, cwd=cwd)
    return time.perf_counter() - start


@dataclass
class Bench:
    applefs: Path
    generator: Path
    slow_source: Path
    work: Path
    rounds: int

    @property
    def point(self) -> Path:
        return self.folder("mount")

    def folder(self, name: str) -> Path:
        (self.work / name).mkdir(exist_ok=True)
        return self.work / name

    def generate(self, kind: str, path: Path, *sizes: int) -> Path:
        if not path.exists():
            run(self.generator, kind, path, *sizes)
        return path

    @contextmanager
    def mounted(self, command: Command) -> Iterator[float]:
        """Mounts, and yields how long that took."""
        point = self.point
        start = time.perf_counter()
        run(*command, point)
        try:
            yield time.perf_counter() - start
        finally:
            run("fusermount3", "-uz", point)
            # Lets the daemon exit before the next one is timed.
            time.sleep(0.1)

    def ours(self, source: Path) -> Command:
        return [self.applefs, "mount", source]

    def peers_of(self, source: Path) -> tuple[dict[str, Command], Path]:
        """Gives each tool the same content in its own format, and extracts it too."""
        plain, image, zipped = (source.with_suffix(end) for end in (".plain", ".sqfs", ".zip"))
        if not plain.exists():
            run(self.applefs, "extract", source, plain)
            run("mksquashfs", plain, image, "-noI", "-noD", "-noF", "-noX", "-quiet", "-no-progress")
            run("zip", "-0qr", zipped, ".", cwd=plain)
        peers: dict[str, Command] = {
            APPLEFS: self.ours(source),
            "squashfuse_ll": ["squashfuse_ll", image],
            "fuse-zip": ["fuse-zip", "-r", zipped],
        }
        return peers, plain

    def interleave(self, measures: dict[str, Callable[[], list[float]]]) -> list[Times]:
        """Takes each measure in turn, round after round. The first round only warms the cache."""
        os.sync()
        rounds = [{name: take() for name, take in measures.items()} for _ in range(self.rounds + 1)]
        width = len(rounds[0][APPLEFS])
        return [
            {name: median(each[name][column] for each in rounds[1:]) for name in measures}
            for column in range(width)
        ]

    def passes(self, command: Command, script: str, repeats: int) -> list[float]:
        """A first pass, with mounting, and then the median of the repeats."""
        with self.mounted(command) as mounting:
            first = mounting + timed(script, self.point)
            return [first, median([timed(script, self.point) for _ in range(repeats)] or [0.0])]

    def compare(
        self, peers: dict[str, Command], script: str, plain: Path | None = None, repeats: int = 0
    ) -> list[Times]:
        measures: dict[str, Callable[[], list[float]]] = {
            name: partial(self.passes, command, script, repeats if name == APPLEFS else 0)
            for name, command in peers.items()
        }
        if plain:
            measures[DISK] = lambda: [median(timed(script, plain) for _ in range(3))] * 2
        return self.interleave(measures)

    def status(self) -> dict[str, int]:
        report = json.loads(run(self.applefs, "status", "--json", self.point))[0]
        return {"pid": report["pid"], "inodes": report["inodes"], **report["cache"]}


def report(work: str, times: Times, verdict: str) -> None:
    figures = ", ".join(f"{name} {seconds * 1000:.0f} ms" for name, seconds in times.items())
    print(f"| {work} | {figures} | {verdict} |", flush=True)


def report_speedup(work: str, times: Times) -> None:
    fastest = min(seconds for name, seconds in times.items() if name not in (APPLEFS, DISK))
    report(work, times, f"{fastest / times[APPLEFS]:.2f} times as fast")


def report_overhead(work: str, times: Times) -> None:
    times = {name: times[name] for name in (APPLEFS, DISK)}
    report(work, times, f"{times[APPLEFS] / times[DISK]:.2f} times the extracted files' time")


def report_ratio(work: str, times: Times, baseline: str) -> None:
    report(work, times, f"{times[APPLEFS] / times[baseline]:.2f} times as long")
