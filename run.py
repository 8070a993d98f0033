"""Sets up .venv on first use, then: `python run.py demo` or `python run.py test`. Needs only Python 3.11+."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

# task: (what to install, what to run)
TASKS = {"demo": (".", ["-m", "ifmxl", "demo"]), "test": (".[test]", ["-m", "pytest", "-n", "auto"])}


def install(requirement: str) -> None:
    """Once for each version of pyproject.toml."""
    stamp = hashlib.sha256(requirement.encode() + (ROOT / "pyproject.toml").read_bytes()).hexdigest()[:16]
    installed = VENV / f"installed-{stamp}"
    if not installed.exists():
        print(f"Installing into {VENV.name}; this takes a minute the first time.", flush=True)
        if not PYTHON.exists():
            venv.create(VENV, with_pip=True)
        pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        if subprocess.run([*pip, "--editable", requirement], cwd=ROOT).returncode:
            sys.exit("The installation failed; pip's reason is above.")
        installed.touch()


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is run by whichever Python the user has)
        sys.exit("ifmxl needs Python 3.11 or later.")
    if len(sys.argv) < 2 or sys.argv[1] not in TASKS:
        sys.exit(__doc__)
    requirement, command = TASKS[sys.argv[1]]
    install(requirement)
    return subprocess.run([str(PYTHON), *command, *sys.argv[2:]], cwd=ROOT).returncode


if __name__ == "__main__":
    sys.exit(main())
