"""Copied into the Python under Wine by .ci/windows-python, so that every process there runs it first."""

import ctypes
import os
import subprocess
import sys

# Wine 8 has only stubs for these functions of the C library, which numpy 2 calls. This is their x86-64 code.
_COMPLEX_PARTS = {
    "crealf": "660f6ec1 c3",  # movd xmm0, ecx; ret
    "cimagf": "48c1e920 660f6ec1 c3",  # shr rcx, 32; movd xmm0, ecx; ret
    "creal": "f20f1001 c3",  # movsd xmm0, [rcx]; ret
    "creall": "f20f1001 c3",
    "cimag": "f20f104108 c3",  # movsd xmm0, [rcx + 8]; ret
    "cimagl": "f20f104108 c3",
}
_READ_WRITE_EXECUTE = 0x40

# An Excel with no workbook window, such as Protected View's. The number is odd, so no process of Windows has it.
_TASK_LIST = "\nImage Name PID\n========\nEXCEL.EXE 4243 Console 1 99,000 K\n"


def _fill_in_the_c_library():
    for name, digits in _COMPLEX_PARTS.items():
        code, stub = bytes.fromhex(digits), ctypes.cast(getattr(ctypes.cdll.ucrtbase, name), ctypes.c_void_p)
        ctypes.windll.kernel32.VirtualProtect(stub, len(code), _READ_WRITE_EXECUTE, ctypes.byref(ctypes.c_ulong()))
        ctypes.memmove(stub, code, len(code))


def _run_unless_about_tasks(command, *arguments, run=subprocess.run, **options):
    """tasklist and taskkill are never started. They are logged in the file that IFMXL_TASK_LOG names."""
    if command[0] not in ("tasklist", "taskkill"):
        return run(command, *arguments, **options)
    with open(os.environ.get("IFMXL_TASK_LOG", os.devnull), "a") as log:  # noqa: PTH123
        print(*command, file=log)
    return subprocess.CompletedProcess(command, 0, _TASK_LIST)


sys.is_wine = True
_fill_in_the_c_library()
subprocess.run = _run_unless_about_tasks
