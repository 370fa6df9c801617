"""The library's messages in Python's terms, and its notes as warnings."""

from __future__ import annotations

import inspect
import re
import warnings
from typing import Iterable


class NoteWarning(UserWarning):
    """Something in the input was assumed, dropped or changed."""


class ToleranceWarning(UserWarning):
    """A tolerance was missed. The bounds that come with the result still hold."""


_SWITCHES = ("balance", "signed", "split-disconnected")
_RENAMED = {"class": "classes", "weight-attribute": "weight"}
_KEYWORDS = ("average", "cell-size", "comments", "decimal", "format", "header", "neighbours",
             "nodata", "source-column", "symmetrize", "target-column", "weights", *_RENAMED)
_WORD = "(?:comma|dense|edge-list|max|mean|metis|no|npy|point|resistance|sum|unit|yes)"
_FLAG = re.compile(rf"(?<=[ (])--({'|'.join(_SWITCHES + _KEYWORDS)})\b"
                   rf"(?: ({_WORD}(?:(?:,| or) {_WORD})*)\b)?")
_CELL = re.compile(r"(?<=cell at )(?:layer \d+, )?row \d+, column \d+")

# These notes say that the input was taken at its word, so they are kept but do not warn.
_ROUTINE = re.compile("read as a Laplacian|read as a pattern|took the diagonal excess"
                      "|is a negated Laplacian|with only a diagonal entry as fixed"
                      "|cells of size|listed in both directions$")


def _keyword(flag: re.Match[str]) -> str:
    name = _RENAMED.get(flag[1], flag[1]).replace("-", "_")
    if flag[1] in _SWITCHES:
        return f"{name}=True"
    quoted = re.sub(_WORD, r"'\g<0>'", flag[2] or "")
    return f"{name}={quoted}".replace("'yes'", "True").replace("'no'", "False")


def reworded(message: str) -> str:
    """The program's flags become keywords, and its cells are counted from 0.

    >>> reworded("say how with --symmetrize sum, mean or max (--signed accepts more)")
    "say how with symmetrize='sum', 'mean' or 'max' (signed=True accepts more)"
    """
    def indices(cell: re.Match[str]) -> str:
        return str(tuple(int(number) - 1 for number in re.findall(r"\d+", cell[0])))

    return _CELL.sub(indices, _FLAG.sub(_keyword, message))


def warn(message: str, category: type[Warning] = NoteWarning) -> None:
    """Blames the first caller outside the package."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)


def tell(notes: Iterable[str]) -> tuple[str, ...]:
    """Warns of each note that is not routine, and returns them all."""
    told = tuple(reworded(note) for note in notes)
    for note in told:
        if not _ROUTINE.search(note):
            warn(note)
    return told
