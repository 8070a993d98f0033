"""Runs FVS in child processes, on all cores, each batch of runs in a fresh folder."""

import os
import shutil
import sqlite3
import subprocess
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Generic, TypeVar

from ifmxl.core.problems import InputError, refusal
from ifmxl.growth.engines import Engine
from ifmxl.growth.keywords import INPUT_DATABASE, OUTPUT_DATABASE, Run, keyword_text
from ifmxl.growth.outputs import FailedRun, Output, read_output
from ifmxl.growth.stands import Stands, write_database
from ifmxl.project.model import Project

T = TypeVar("T")

TIME_LIMIT_S = 900
_CYCLES_A_BATCH = 500  # a few seconds of work: starting a child costs little beside it, and progress still shows
_POLL_S = 0.05
_CONSOLE = "console.txt"
_FVS_EXIT_CODES = (0, 10, 20, 30, 40, 50)  # the level of its worst message; any other is a crash


@dataclass(frozen=True, kw_only=True)
class Options:
    """The choices of whoever runs the command, never of the workbook."""

    fvs_folder: Path | None = None
    cores: int | None = None  # None: all
    time_limit_s: float = TIME_LIMIT_S  # for each child process
    keep_output: bool = False  # FVS's databases and listings go into the record too
    # Called in the caller's thread with (runs done, runs in all). It may raise, to stop.
    progress: Callable[[int, int], None] = lambda done, total: None


@dataclass(eq=False)
class Finished(Generic[T]):
    results: list[T]  # one a batch, in the order of the runs
    files: dict[str, bytes] = field(default_factory=dict)  # for the verifier
    warnings: set[str] = field(default_factory=set)
    version: str = ""


def run_fvs(
    project: Project,
    engine: Engine,
    stands: Stands,
    runs: list[Run],
    *,
    digest: Callable[[Output], T],
    names: Mapping[str, str],
    options: Options,
) -> Finished[T]:
    """`digest` boils each batch down while the others run. `names` has the prescription of each management label."""
    cores = options.cores or _cores()
    batches, stop = _batches(runs, cores), threading.Event()
    finished, results, done = Finished[T]([]), {}, 0
    options.progress(0, len(runs))
    with TemporaryDirectory(prefix="ifmxl-fvs-") as temporary, ThreadPoolExecutor(cores) as pool:
        database = Path(temporary, INPUT_DATABASE)
        write_database(stands, database)
        finished.files[INPUT_DATABASE] = database.read_bytes()
        try:
            children = {
                pool.submit(_run_batch, engine, batch, database, options.time_limit_s, stop): place
                for place, batch in enumerate(batches)
            }
            for child in as_completed(children):
                folder, place = child.result(), children[child]
                output = _read(folder, batches[place], stands)
                results[place] = digest(output)
                finished.warnings |= output.warnings
                finished.version = output.version
                if options.keep_output:
                    kept = [folder / OUTPUT_DATABASE, *folder.glob("*.out")]
                    finished.files |= {f"output/{folder.name}/{file.name}": file.read_bytes() for file in kept}
                shutil.rmtree(folder)
                done += len(batches[place])
                options.progress(done, len(runs))
        except FailedRun as failed:
            under = f"Under {names[failed.run.management]}: " if failed.run.management in names else ""
            problem = project["Plots"].problem("plot", failed.run.plot, under + failed.found, failed.cure)
            raise InputError([problem]) from None
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
    finished.results = [results[place] for place in sorted(results)]
    finished.files |= {run.file_name: keyword_text([run]).encode() for run in runs}
    return finished


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _batches(runs: list[Run], cores: int) -> list[list[Run]]:
    """As many for each core. Runs are dealt out in turn, so that slow prescriptions are spread."""
    cycles = sum(len(run.years) for run in runs)
    count = min(len(runs), cores * ceil(cycles / _CYCLES_A_BATCH / cores))
    return [runs[first::count] for first in range(count)]


def _run_batch(engine: Engine, runs: list[Run], database: Path, time_limit_s: float, stop: threading.Event) -> Path:
    folder = database.with_name(runs[0].file_name.removesuffix(".key"))
    folder.mkdir()
    shutil.copy(database, folder)
    files = {run.file_name: [run] for run in runs} if engine.needs_a_file_a_stand else {"run.key": runs}
    for name, its_runs in files.items():
        (folder / name).write_text(keyword_text(its_runs), encoding="ascii")
    child, deadline = _start(engine, list(files), folder), time.monotonic() + time_limit_s
    while child.poll() is None:
        if stop.wait(_POLL_S) or time.monotonic() > deadline:
            child.kill()
            child.wait()
            found = f"FVS was stopped, as {len(runs)} runs took over {time_limit_s:g} seconds."
            raise refusal(found, "Check your own keywords, or allow more with --time-limit.")
    if child.returncode not in _FVS_EXIT_CODES:
        raise _crash(folder, f"FVS crashed (exit code {child.returncode}).")
    return folder


def _start(engine: Engine, keyword_files: list[str], folder: Path) -> subprocess.Popen[bytes]:
    with (folder / _CONSOLE).open("wb") as console:
        try:
            return subprocess.Popen(
                engine.command(keyword_files),
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=console,
                stderr=console,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise refusal(f"{engine.path} does not start ({error.strerror}).", "Install FVS again.") from None


def _read(folder: Path, runs: list[Run], stands: Stands) -> Output:
    try:
        return read_output(folder / OUTPUT_DATABASE, runs, stands)
    except sqlite3.Error:
        raise _crash(folder, "FVS wrote no results that can be read.") from None


def _crash(folder: Path, found: str) -> InputError:
    words = " ".join((folder / _CONSOLE).read_text(errors="replace").split())[-300:]
    return refusal(
        f"{found} Its last words: {words}" if words else found,
        "Check your own keywords and any odd trees, or try another release of FVS.",
    )
