"""What a new project may start from, and so which sheets and settings it gets."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Start:
    title: str
    parts: tuple[str, ...]  # of Description.parts


STARTS = {
    "typed": Start("Typed figures", ("credits",)),
    "cruise": Start("A cruise", ("credits", "inventory", "harvests")),
    "models": Start("A cruise and models", ("credits", "inventory", "harvests", "schedule")),
}
EVERYTHING = "models"
