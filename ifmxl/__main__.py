"""The `ifmxl` process."""

import gc

from ifmxl.cli import main


def run() -> None:
    # A command is short-lived and makes few cycles. Looking for them, then again at exit, costs a fifth of its time.
    gc.disable()
    try:
        main(prog_name="ifmxl")
    finally:
        gc.freeze()


if __name__ == "__main__":
    run()
