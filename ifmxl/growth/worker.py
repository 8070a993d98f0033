"""The child process that holds FVS as a library, since FVS can crash. It is run by path, and imports no ifmxl.

python worker.py pyfvs MODULE_FILE KEYWORD_FILE...
python worker.py library LIBRARY_FILE KEYWORD_FILE
"""

import ctypes
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

FINISHED = 2  # the library's return code after the last stand


def run_pyfvs(module_file: str, keyword_files: list[str]) -> None:
    """Loads the compiled variant alone: the package around it is slow to import, and reads the user's settings."""
    spec = spec_from_file_location(Path(module_file).name.partition(".")[0], module_file)
    if spec is None or spec.loader is None:
        sys.exit(f"{module_file} is not a Python module.")
    variant = module_from_spec(spec)
    spec.loader.exec_module(variant)
    # Its plain entry point crashes. The step interface works, with one stand to a file.
    for name in keyword_files:
        if code := variant.fvs_step.fvs_init(name):
            sys.exit(f"FVS could not start {name} (code {code}).")
        for _ in range(int(variant.globals.ncyc)):
            variant.fvs_step.fvs_grow(lambda stage: 0)
        variant.fvs_step.fvs_end()


def run_library(library_file: str, keyword_file: str) -> None:
    library, line, code = ctypes.CDLL(library_file), f"--keywordfile={keyword_file}".encode(), ctypes.c_int(0)
    library.fvssetcmdline_(line, ctypes.byref(ctypes.c_int(len(line))), ctypes.byref(code), ctypes.c_size_t(len(line)))
    while code.value == 0:
        library.fvs_(ctypes.byref(code))
    if code.value != FINISHED:
        sys.exit(f"FVS stopped in {keyword_file} (code {code.value}).")


if __name__ == "__main__":
    kind, path, *files = sys.argv[1:]
    if kind == "pyfvs":
        run_pyfvs(path, files)
    else:
        run_library(path, files[0])
