import pickle
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def excel():
    """excel(formula, cells=...) evaluates a VBA call of a wrapper in true_path.py, in its own process."""
    command, tests = [sys.executable, "-m", "udfs.true_path"], Path(__file__).parents[1]
    with subprocess.Popen(command, cwd=tests, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:

        def ask(formula, **request):
            pickle.dump({"formula": formula, **request}, process.stdin)
            process.stdin.flush()
            answer = pickle.load(process.stdout)
            if isinstance(answer, AssertionError):
                raise answer
            return answer

        yield ask
        pickle.dump(None, process.stdin)
