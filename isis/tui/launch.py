"""Start a Textual application that may later run bulk jobs in other processes."""

import os
from typing import TypeVar

from textual.app import App

_Result = TypeVar("_Result")


def launch(app: App[_Result]) -> _Result | None:
    if os.name == "posix":
        from multiprocessing import resource_tracker

        # The tracker inherits standard error, which has no file descriptor once Textual has taken it over.
        resource_tracker.ensure_running()
    return app.run()
