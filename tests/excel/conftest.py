import gc

import pytest


@pytest.fixture(scope="module", autouse=True)
def seldom_collected():
    """The VBA tools make so many objects that searching them for cycles would take a quarter of the time."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000)
    yield
    gc.set_threshold(*usual)
