"""The requirements that take judgement, and the user's answers to them."""

from collections.abc import Iterator

import pandas as pd

from ifmxl.core.names import identity, suggestion
from ifmxl.core.problems import Check, some_of
from ifmxl.project.model import Project, identities


def checklist(project: Project) -> pd.DataFrame:
    """Each requirement that takes judgement, with the user's answer. ifmxl never passes one itself."""
    typed = project["Checklist"].frame
    answers = dict(zip(identities(typed["item"]), zip(typed["answer"], typed["evidence"], strict=True), strict=True))
    rows = []
    for question in project.methodology.checklist:
        answer, evidence = answers.get(identity(question.id), ("", ""))
        status = f"{answer}, says the user" if answer else "open"
        rows.append((question.id, question.section, question.text, answer, evidence, status))
    return pd.DataFrame(rows, columns=["item", "section", "requirement", "answer", "evidence", "status"])


def checklist_checks(project: Project) -> Iterator[Check]:
    items = checklist(project)
    for item in items[items["answer"] == "no"].itertuples():
        yield Check("checklist-no", "block", f"The Checklist answers 'no' to: {item.requirement}", item.section)
    if unanswered := list(items["item"][items["answer"] == ""]):
        message = f"{len(unanswered)} of {len(items)} Checklist items are open: {some_of(unanswered)}."
        yield Check("checklist-open", "note", message)
    if bare := list(items["item"][(items["answer"] == "yes") & (items["evidence"] == "")]):
        yield Check("checklist-evidence", "warning", f"Checklist answers name no evidence: {some_of(bare)}.")
    known = set(identities(items["item"]))
    for typed in project["Checklist"].frame["item"]:
        if identity(typed) not in known:
            message = f"Checklist item '{typed}' is not one of this methodology's. {suggestion(typed, items['item'])}"
            yield Check("checklist-unknown", "warning", message)
