import gc


def pytest_collection_finish():
    # The libraries that are loaded by now hold a million objects, which the collector would visit over and over.
    gc.freeze()
    gc.set_threshold(100_000)
