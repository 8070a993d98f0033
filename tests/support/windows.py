"""Helpers for the tests that run under Wine."""

import subprocess
import sys

IFMXL = (sys.executable, "-P", "-m", "ifmxl")


def use_profile(folder, monkeypatch):
    for name, below in (("USERPROFILE", ""), ("APPDATA", "AppData/Roaming"), ("LOCALAPPDATA", "AppData/Local")):
        (folder / below).mkdir(parents=True, exist_ok=True)
        monkeypatch.setenv(name, str(folder / below))
    return folder


def finished(*command, status=0, seconds=300):
    """What the program printed."""
    done = subprocess.run(command, input=b"\r\n", capture_output=True, timeout=seconds, check=False)
    printed = (done.stdout + done.stderr).decode(errors="replace")
    assert done.returncode == status, printed
    return printed


def ifmxl_command(*arguments, status=0):
    return finished(*IFMXL, *arguments, status=status)
