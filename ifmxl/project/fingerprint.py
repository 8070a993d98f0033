"""A short code that changes when an input does."""

import hashlib

import numpy as np
import pandas as pd

from ifmxl.project.model import Project

_MANTISSA_PLACES = 12  # a save and reload may move a figure's 16th digit


def fingerprint(project: Project) -> str:
    """SHA-256 of the typed settings and figures, whatever the file's format and layout; its first 32 digits."""
    digest = hashlib.sha256()
    for key, entry in sorted(project.entries.items()):
        if entry.value is not None and key != "format_version":
            value = f"{entry.value:.12g}" if isinstance(entry.value, int | float) else entry.value
            digest.update(f"{key}={value}{entry.unit}\n".encode())
    for name, table in sorted(project.tables.items()):
        frame = table.frame
        if name == "Checklist":  # unanswered items are ifmxl's own words
            frame = frame.loc[(frame["answer"] != "") | (frame["evidence"] != ""), ["item", "answer", "evidence"]]
        for key in sorted(frame):
            if content := _content(frame[key]):
                digest.update(f"{name}.{key}{table.units.get(key, '')}\n".encode() + content)
    return digest.hexdigest()[:32]


def _content(column: pd.Series) -> bytes:
    """Empty for a blank column, so that adding an unused one changes nothing."""
    if column.dtype == object:
        return "\0".join(column.tolist()).encode(errors="replace") if (column.to_numpy() != "").any() else b""
    if column.isna().all():
        return b""
    if column.dtype.kind == "M":
        return column.to_numpy("datetime64[D]").astype("<i8").tobytes()
    mantissa, exponent = np.frexp(column.fillna(np.inf).to_numpy(float) + 0.0)
    return np.ldexp(mantissa.round(_MANTISSA_PLACES), exponent).astype("<f8").tobytes()
