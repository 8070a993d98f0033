"""Microsoft Defender's rule that keeps Office from starting programs, and so the add-in from starting Python."""

import sys

RULE = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A"
RULE_NAME = "Block all Office applications from creating child processes"
_STOPPING = ("1", "6")  # block, and warn; 0 is off, and 2 only logs

_RULES = r"Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
GROUP_POLICY = rf"SOFTWARE\Policies\Microsoft\{_RULES}"
DEVICE_MANAGEMENT = r"SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"
THIS_COMPUTER = rf"SOFTWARE\Microsoft\{_RULES}"


def stops_python() -> bool:
    """A policy overrides the computer's own setting."""
    listed = dict(pair.partition("=")[::2] for pair in _registry(DEVICE_MANAGEMENT, "ASRRules").upper().split("|"))
    state = _registry(GROUP_POLICY, RULE) or listed.get(RULE) or _registry(THIS_COMPUTER, RULE)
    return state in _STOPPING


def _registry(key: str, name: str) -> str:
    """A value under HKEY_LOCAL_MACHINE, or '' if it is absent or may not be read."""
    if sys.platform != "win32":
        return ""
    import winreg

    try:
        with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, key, access=winreg.KEY_READ | winreg.KEY_WOW64_64KEY) as opened:
            return str(winreg.QueryValueEx(opened, name)[0]).strip()
    except OSError:
        return ""
