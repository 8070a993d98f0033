"""One click of a button, and the steps that the buttons share."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ifmxl.core.problems import InputError
from ifmxl.core.saving import check_target, save
from ifmxl.excel import listings, placing
from ifmxl.excel.dialogs import Cancelled, Dialogs
from ifmxl.excel.live import LiveBook, Refusal
from ifmxl.project.model import Project
from ifmxl.reading.reader import read_project


@dataclass(frozen=True)
class Request:
    live: LiveBook
    user: Dialogs
    choice: str  # from the button's menu
    target: str  # the file to write
    sources: list[str]  # the files to read

    def project(self) -> Project:
        """The workbook as it stands, saved or not."""
        self.live.status("reading the inputs")
        self.live.app.calculate()  # inputs may be formulas, and calculation manual
        project = read_project(self.live.cells())
        self.live.status("calculating")
        return project

    @contextmanager
    def listing_problems(self, outdating: bool = True) -> Iterator[None]:
        """Bad input goes on the Problems sheet, and ends the macro. Not `outdating` if the credits may be sound."""
        live = self.live
        try:
            yield
        except InputError as error:
            if not any(tab.name.strip().lower() == "project" or tab.ours for tab in live.tabs.values()):
                raise  # probably no project at all, so no sheet is added to it
            with live.paused():
                if outdating:
                    placing.mark_out_of_date(live)
                try:
                    placing.place_one(live, listings.problems_sheet(error.problems, live.tabs))
                except Refusal:
                    raise error from None
            raise Cancelled from None
        placing.discard(live, placing.PROBLEMS)

    def workbook_to_write(self) -> Path:
        if "://" in self.target:
            raise Refusal("ifmxl cannot write to a web address. Choose a folder on this computer.")
        target = Path(self.target)
        if target.suffix.lower() != ".xlsx":
            target = target.with_name(f"{target.name.rstrip('.')}.xlsx")
        return self.writable(target)

    def new_workbook_to_write(self) -> Path:
        if (target := self.workbook_to_write()).exists():
            raise Refusal(f"{target} already exists, and may hold your work. Choose another name.")
        return target

    def writable(self, target: Path) -> Path:
        # By name, not by path: a workbook on OneDrive has no path, and Excel opens only one workbook of a name.
        if target.name.lower() in {book.name.lower() for book in self.live.app.books}:
            found = f"A workbook called {target.name} is open, and ifmxl never writes over one."
            raise Refusal(f"{found} Choose another name.")
        check_target(target)
        return target

    def save_and_open(self, content: bytes, target: Path) -> None:
        save(content, target)
        self.live.app.books.open(target)
