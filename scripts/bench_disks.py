"""The parts of the benchmark that measure `--all` and `--readable`."""

import itertools
import os
import shlex
import shutil
import tempfile
from functools import partial
from pathlib import Path

from bench_harness import (
    APPLEFS,
    FIND,
    Bench,
    report,
    report_ratio,
    report_speedup,
    run,
    timed,
)

IMAGES = 1000
HFS_FILES = 5000
ORDINARY_FILES = 10_000
FLOPPY_BYTES = 143_360
ALL = ["--all"]
READABLE = ["--all", "--readable"]


def floppies(bench: Bench, name: str, count: int, per_folder: int, file_bytes: int) -> Path:
    path = bench.work / name
    if not path.exists():
        run(bench.generator.with_name("bench_disks"), "floppies", path, count, per_folder, file_bytes)
    return path


def real_floppies(bench: Bench, corpus: Path) -> Path:
    """Copies of the corpus's 140K DOS 3.3 and ProDOS images, each in turn."""
    files = corpus / "disks" / "files"
    images = sorted(path for kind in ("dos33", "prodos") for path in (files / kind).glob("*/*"))
    images = [image for image in images if image.stat().st_size == FLOPPY_BYTES]
    folder = bench.folder("real-floppies")
    for number, image in zip(range(IMAGES), itertools.cycle(images)):
        shutil.copyfile(image, folder / f"{number:04}-{image.name}")
    return folder


def first_pass(bench: Bench, source: Path, flags: list[str], script: str = FIND) -> list[float]:
    return bench.passes([*bench.ours(source), *flags], script, 0)[:1]


def images(bench: Bench) -> None:
    archives = bench.generate("archives", bench.work / "small", IMAGES, IMAGES, 4096)
    sources = {"generated": floppies(bench, "floppies", IMAGES, IMAGES, 4096)}
    if corpus := os.environ.get("APPLEFS_CORPUS"):
        sources["real"] = real_floppies(bench, Path(corpus))
    for kind, source in sources.items():
        (times,) = bench.interleave({
            APPLEFS: partial(first_pass, bench, source, ALL),
            "Binary II": partial(first_pass, bench, archives, ALL),
            "with views": partial(first_pass, bench, source, READABLE),
        })
        each = {name: times[name] for name in (APPLEFS, "Binary II")}
        image, archive = (seconds / IMAGES * 1e6 for seconds in each.values())
        verdict = f"{image:.0f} µs for an image, {archive:.0f} µs for an archive"
        report(f"`find`, 1,000 {kind} floppies", each, verdict)
        viewing = {APPLEFS: times["with views"], "without": times[APPLEFS]}
        report_ratio("the same with `--readable`", viewing, "without")


def copying(bench: Bench) -> None:
    image = bench.folder("hfs") / "volume.img"
    if not image.exists():
        run(bench.generator.with_name("bench_disks"), "hfs", image, HFS_FILES)
    # hcopy takes no folders, so it is run once for each. hmount keeps its state in HOME.
    with_hfsutils = f"""export HOME=$PWD; hmount {shlex.quote(str(image))} >/dev/null
        hls -1 | while read -r folder; do mkdir "$folder"; hcopy -r ":$folder:*" "$folder"; done
        humount; rm .hcwd"""

    def copy(with_applefs: bool) -> list[float]:
        with tempfile.TemporaryDirectory(dir=bench.work) as name:
            target = Path(name)
            if with_applefs:
                script = f"cp -r --no-preserve=mode . {shlex.quote(name)}"
                seconds = first_pass(bench, image, ALL, script)
            else:
                seconds = [timed(with_hfsutils, target)]
            if (count := len(list(target.glob("*/*")))) != HFS_FILES:
                raise RuntimeError(f"{count} files were copied, and not {HFS_FILES}")
            return seconds

    (times,) = bench.interleave({APPLEFS: partial(copy, True), "hfsutils": partial(copy, False)})
    report_speedup(f"`cp -r` of an HFS volume of {HFS_FILES:,} files", times)


def ordinary_files(bench: Bench) -> Path:
    """An even sample of the files under /usr that are smaller than 1 MiB, in one folder."""
    folder = bench.folder("ordinary")
    if not any(folder.iterdir()):
        found = run("find", "/usr", "-type", "f", "-readable", "-size", "-1024k").splitlines()
        for number in range(ORDINARY_FILES):
            path = Path(found[number * len(found) // ORDINARY_FILES])
            shutil.copyfile(path, folder / f"{number:05}-{path.name}")
    return folder


def ordinary(bench: Bench) -> None:
    source, script = ordinary_files(bench), "ls -l >/dev/null"
    (times,) = bench.interleave({
        APPLEFS: partial(first_pass, bench, source, ALL, script),
        "without": partial(first_pass, bench, source, [], script),
    })
    report_ratio(f"`ls -l` of {ORDINARY_FILES:,} ordinary files with `--all`", times, "without")
