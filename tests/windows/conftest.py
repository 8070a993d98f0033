"""Every test here works in a temporary user profile, whose name has a letter that Windows' code page lacks."""

import pytest
from support.com_excel import ComExcel
from support.windows import ifmxl_command, use_profile


@pytest.fixture(scope="session", autouse=True)
def profile(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        yield use_profile(tmp_path_factory.mktemp("users") / "Zoë 森", patch)


@pytest.fixture(scope="session")
def installed(profile):
    return ifmxl_command("addin", "install")


@pytest.fixture
def excel(installed):
    excel = ComExcel()
    yield excel
    excel.close()


@pytest.fixture(autouse=True)
def task_log(tmp_path, monkeypatch):
    """sitecustomize.py's stand-ins for tasklist and taskkill write here. No test may leave anything in it."""
    log = tmp_path / "tasks.log"
    monkeypatch.setenv("IFMXL_TASK_LOG", str(log))
    yield log
    assert not log.exists(), log.read_text()
