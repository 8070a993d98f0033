"""Renders a workbook's printed pages, to look at: python tests/support/pictures.py BOOK.xlsx FOLDER"""

import subprocess
import sys
from pathlib import Path

if __name__ == "__main__":
    book, folder = Path(sys.argv[1]), Path(sys.argv[2]).resolve()
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", folder, book], check=True)
    subprocess.run(["pdftoppm", "-r", "80", "-png", folder / f"{book.stem}.pdf", folder / book.stem], check=True)
