"""The parts of the benchmark whose SOURCE is far away, or in use."""

import random
import struct
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from bench_harness import APPLEFS, FIND, Bench, report_ratio, timed

LIST = "ls -l >/dev/null"
# A reader that starves is cut off, before the download fills the disk.
PATIENCE_SECONDS = 40
READ_PAIRS = f"timeout {PATIENCE_SECONDS} cat F* >/dev/null || test $? = 124"
BASELINE = "`ls -l` of the source"
DELAY_MS = 2
# Longer than applefs or the kernel trusts anything that a remote file system said.
PAUSE_SECONDS = 6


@contextmanager
def far_away(bench: Bench, folder: Path) -> Iterator[Path]:
    """Shows `folder` through a new mount that waits in each request."""
    point = bench.folder("far")
    command = [str(word) for word in (bench.slow_source, folder, point, DELAY_MS)]
    # It prints a line once it has mounted, and unmounts when its input closes.
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        if not (server.stdout and server.stdout.readline()):
            raise RuntimeError(f"{bench.slow_source} did not mount")
        yield point


def remote(bench: Bench) -> None:
    plain = bench.folder("plain-files")
    for number in range(1000):
        (plain / f"F{number:04}.jpg").write_bytes(b"~" + random.Random(number).randbytes(59_999))
    archives = bench.generate("archives", bench.work / "small", 1000, 1000, 4096)

    def through_applefs(folder: Path, script: str, passes: int) -> list[float]:
        with far_away(bench, folder) as source, bench.mounted(bench.ours(source)):
            seconds = [timed(script, bench.point)]
            for _ in range(1, passes):
                time.sleep(PAUSE_SECONDS)
                seconds.append(timed(script, bench.point))
            return seconds

    def directly(folder: Path) -> float:
        with far_away(bench, folder) as source:
            return timed(LIST, source)

    first, later = bench.interleave({
        APPLEFS: lambda: through_applefs(plain, LIST, passes=2),
        BASELINE: lambda: [directly(plain)] * 2,
    })
    report_ratio("remote: first `ls -l` of 1,000 plain files", first, BASELINE)
    report_ratio(f"remote: the same, {PAUSE_SECONDS} s later", later, BASELINE)
    (walk,) = bench.interleave({
        APPLEFS: lambda: through_applefs(archives, FIND, passes=1),
        BASELINE: lambda: [directly(archives)],
    })
    report_ratio("remote: `find` through 1,000 archives", walk, BASELINE)


def apple_double(resource_fork: bytes) -> bytes:
    """A version 2 header whose one entry is the resource fork."""
    layout = struct.Struct(">II16xHIII")
    return layout.pack(0x51607, 0x20000, 1, 2, layout.size, len(resource_fork)) + resource_fork


@contextmanager
def downloading(path: Path) -> Iterator[None]:
    """Grows `path` by 16 KiB every 5 ms, which is about 3 MB a second."""
    is_done = threading.Event()

    def download() -> None:
        with path.open("wb", buffering=0) as file:
            while not is_done.wait(0.005):
                file.write(b"~" * 16384)

    thread = threading.Thread(target=download)
    thread.start()
    try:
        yield
    finally:
        is_done.set()
        thread.join()
        path.unlink()


def busy(bench: Bench) -> None:
    pairs = bench.folder("pairs")
    for number in range(2000):
        (pairs / f"F{number:04}").write_bytes(b"data" * 256)
        (pairs / f"._F{number:04}").write_bytes(apple_double(b"fork" * 256))

    def reading(is_busy: bool) -> list[float]:
        with (
            downloading(pairs / "download.part") if is_busy else nullcontext(),
            bench.mounted([*bench.ours(pairs), "--layout", "files"]),
        ):
            return [timed(READ_PAIRS, bench.point)]

    (times,) = bench.interleave({APPLEFS: lambda: reading(True), "idle": lambda: reading(False)})
    cut_off = ", cut off" if times[APPLEFS] >= PATIENCE_SECONDS else ""
    report_ratio(f"reading 2,000 pairs while a download grows{cut_off}", times, "idle")
