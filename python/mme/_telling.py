"""Progress and notes."""

import os
import shutil
import sys
import time
import warnings
from collections.abc import Iterable
from typing import Self

_QUIET_SECONDS = 1.0
_SECONDS_PER_LINE = 0.2
_PACKAGE = os.path.dirname(__file__) + os.sep


class Note(UserWarning):
    """What the commands print as a note: something odd in the input, or why an answer is less than it could be."""


class Guess(Note):
    """The input can be read in another way too. The text names the rivals, and ``strict=True`` makes this an error."""


def warn(notes: Iterable[str]) -> None:
    """Give each note as a warning at the caller's own line."""
    for note in notes:
        frame, level = sys._getframe(), 1
        while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
            frame, level = frame.f_back, level + 1
        text = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in note)
        kind = Guess if text.startswith("warning: ") else Note
        warnings.warn(text.removeprefix("note: ").removeprefix("warning: "), kind, stacklevel=level)


class Progress:
    """A line on standard error that is rewritten during a long call, and cleared after it."""

    def __init__(self, wanted: bool | None) -> None:
        self._wanted = wanted
        self._due = time.monotonic() + (0 if wanted else _QUIET_SECONDS)
        self._width = 0

    def __call__(self, text: str) -> None:
        if time.monotonic() >= self._due and (_is_watched() if self._wanted is None else self._wanted):
            self._due = time.monotonic() + _SECONDS_PER_LINE
            self._write(text[: shutil.get_terminal_size((120, 1)).columns - 1])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._width:
            self._write("")

    def _write(self, text: str) -> None:
        print(f"\r{text:{self._width}}", end="" if text else "\r", file=sys.stderr, flush=True)
        self._width = len(text)


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
