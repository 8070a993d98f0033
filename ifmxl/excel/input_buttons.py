"""The buttons that make or extend a project's inputs."""

from ifmxl.core.problems import InputError
from ifmxl.excel import additions
from ifmxl.excel.dialogs import Dialogs, lines
from ifmxl.excel.import_options import with_options
from ifmxl.excel.request import Request
from ifmxl.importers.choices import Choices
from ifmxl.importers.tables import Imported
from ifmxl.project.model import Project
from ifmxl.reports.starts import EVERYTHING
from ifmxl.reports.templates import template_bytes

WITH_OPTIONS = "options"  # Import's other choices are the sheets that a model's runs can go into
_OPTIONS_PROMPT = 'Type options of the command ifmxl import, such as: --prescription R40 --set "Region=Maine"'


def new_project(request: Request) -> None:
    methodology, _, start = request.choice.partition(":")
    request.save_and_open(template_bytes(methodology, start or EVERYTHING), request.new_workbook_to_write())


def import_files(request: Request) -> None:
    live, target = request.live, request.new_workbook_to_write()
    with request.listing_problems():
        project = request.project()
    if request.choice == WITH_OPTIONS:
        choices = _with_typed_options(request.user, Choices(), _OPTIONS_PROMPT)
    else:
        choices = Choices(into=request.choice)
    live.status("importing")
    imported = _imported(request, project, choices)
    request.save_and_open(imported.workbook(), target)
    news = (
        f"{target.name} has the imported {', '.join(imported.sheets)}, and the other inputs of {live.name} as values. "
        "Your own sheets, columns and formulas are not in it."
    )
    request.user.tell_checks(news, imported.checks)


def _imported(request: Request, project: Project, choices: Choices) -> Imported:
    """Asks what the files do not say. Where the import is refused, the user may give the options that it names."""
    from ifmxl.importers.run import import_into, next_question, recognise

    user = request.user
    while True:
        found = recognise(request.sources, choices.columns)
        try:
            while question := next_question(project, found, choices):
                typed = user.choose(question.text, question.answers) if question.answers else user.ask(question.text)
                choices = question.answered(choices, typed)
            return import_into(project, found, choices)
        except InputError as error:
            prompt = f"Nothing was imported.\n\n{lines(error.problems)}\n\nCancel, or try again. {_OPTIONS_PROMPT}"
            choices = _with_typed_options(user, choices, prompt)


def _with_typed_options(user: Dialogs, choices: Choices, prompt: str) -> Choices:
    complaint = ""
    while True:
        try:
            return with_options(choices, user.ask(complaint + prompt))
        except InputError as error:
            complaint = f"{error}\n\n"


def add_inputs(request: Request) -> None:
    """For a workbook that an earlier release wrote, or one that was begun with only some of the sheets."""
    live = request.live
    with request.listing_problems():
        project = request.project()
    missing = additions.missing(live, project)
    if not missing:
        request.user.tell(f"{live.name} has every input sheet, column and setting of {project.methodology.id}.")
        return
    chosen = _chosen(request.user, missing)
    additions.add(live, project, chosen)
    live.show(chosen[0].sheet)
    request.user.tell(f"These were added, empty. Nothing that you typed was changed.\n\n{lines(chosen)}")


def _chosen(user: Dialogs, missing: list[additions.Addition]) -> list[additions.Addition]:
    by_number = {str(number): addition for number, addition in enumerate(missing, 1)}
    listed = "\n".join(f"{number}. {addition}" for number, addition in by_number.items())
    while True:
        typed = user.ask(f"Type the numbers of what to add, or: all\n\n{listed}").lower().replace(",", " ").split()
        if typed == ["all"]:
            return missing
        if typed and set(typed) <= by_number.keys():
            return [addition for number, addition in by_number.items() if number in typed]
