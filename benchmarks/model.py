"""Times `ifmxl model` on two cores against the same FVS runs, one after another: python benchmarks/model.py [PROJECT]

The floor is FVS alone, in one process, on the keyword files that `model` wrote. By default the project is the demo.
"""

import subprocess
import sys
import time
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

import ifmxl
from ifmxl.growth.engines import find_engine
from ifmxl.growth.record import archive_path

IFMXL = [sys.executable, "-m", "ifmxl"]


def seconds(commands: list[list[str]], folder: Path) -> float:
    began = time.perf_counter()
    for command in commands:
        subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=False)
    return time.perf_counter() - began


def main(folder: Path) -> None:
    project, output = Path(sys.argv[1]).absolute() if sys.argv[1:] else folder / "project.xlsx", folder / "out.xlsx"
    if not sys.argv[1:]:
        subprocess.run([*IFMXL, "demo", str(folder)], stdout=subprocess.DEVNULL, check=True)
    engine = find_engine(ifmxl.load(project).setting("fvs_variant"))
    ours = seconds([[*IFMXL, "model", str(project), "-o", str(output), "--cores", "2"]], folder)
    with zipfile.ZipFile(archive_path(output)) as archive:
        archive.extractall(folder)
        files = [name for name in archive.namelist() if name.endswith(".key")]
    batches = [files] if engine.needs_a_file_a_stand else [[name] for name in files]
    floor = seconds([engine.command(batch) for batch in batches], folder)
    print(f"{len(files):,} runs of {engine.name}, one after another: {floor:.1f} s")
    print(f"  model on two cores: {ours:.1f} s, {ours / floor:.2f} of that (target: at most 0.65)")


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(temporary))
