"""A short code that changes when an input does."""

import hashlib

import numpy as np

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
        columns = {key: table.values(key) for key in sorted(table.columns)} if len(table) else {}
        if name == "Checklist" and columns:  # unanswered items are ifmxl's own words
            answered = (table.values("answer") != "") | (table.values("evidence") != "")
            columns = {key: table.values(key)[answered] for key in ("answer", "evidence", "item")}
        for key, column in columns.items():
            if content := _content(column):
                digest.update(f"{name}.{key}{table.units.get(key, '')}\n".encode() + content)
    return digest.hexdigest()[:32]


def _as_saved(figures: np.ndarray) -> np.ndarray:
    """LibreOffice saves 15 digits. Figures that this could tip over a rounding edge are cut to 15 first."""
    finite = np.flatnonzero(np.isfinite(figures))
    from_edge = np.abs(np.frexp(figures[finite])[0] * 10**_MANTISSA_PLACES % 1 - 0.5)
    near = finite[from_edge < 0.02]
    distinct, places = np.unique(figures[near], return_inverse=True)
    figures[near] = np.array([float(f"{figure:.15g}") for figure in distinct])[places]
    return figures


def _content(column: np.ndarray) -> bytes:
    """Empty for a blank column, so that adding an unused one changes nothing."""
    if column.dtype == object:
        return "\0".join(column.tolist()).encode(errors="replace") if (column != "").any() else b""
    if np.isnan(column).all():
        return b""
    if column.dtype.kind == "M":
        return column.astype("datetime64[D]").astype("<i8").tobytes()
    mantissa, exponent = np.frexp(_as_saved(np.where(np.isnan(column), np.inf, column) + 0.0))
    return np.ldexp(mantissa.round(_MANTISSA_PLACES), exponent).astype("<f8").tobytes()
