"""The errors and the warning that the package raises."""

import os
import sys
import warnings
from typing import Self


class AnalyticError(Exception):
    """The base of every error raised on purpose. Its message is its cause and then its remedy.

    >>> error = InvalidInput("eps is -1", "give 0 or more").at("line 3")
    >>> error.cause, error.remedy, str(error)
    ('line 3: eps is -1', 'give 0 or more', 'line 3: eps is -1; give 0 or more')
    """

    def __init__(self, cause: str = "", remedy: str = "") -> None:
        super().__init__(f"{cause}; {remedy}" if remedy else cause)
        #: What is wrong: the value, and the rule that it breaks.
        self.cause = cause
        #: What to do about it. It is empty if nothing can be done.
        self.remedy = remedy

    def at(self, place: str) -> Self:
        """The same error, after the place at which it arose."""
        return type(self)(f"{place}: {self.cause}", self.remedy)


class InvalidInput(AnalyticError, ValueError):
    """A value breaks a rule or a limit."""


class NoClosedForm(AnalyticError):
    """The input is valid, but its equation has no solution in radicals here."""


class NotConverged(AnalyticError):
    """The input is valid, but a solver could not reach the accuracy that it promises."""


class AnalyticWarning(UserWarning):
    """The result stands, but the input was changed or the method may not suit it."""


def warn(message: str) -> None:
    """Issue an `AnalyticWarning` at the user's own line, however deep in the package it arises."""
    frame, level, home = sys._getframe(), 1, os.path.dirname(__file__) + os.sep
    while frame.f_back and frame.f_code.co_filename.startswith(home):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AnalyticWarning, stacklevel=level)


def shown(value: object, width: int = 40) -> str:
    """Quote a user's value for a message: one short line with no control characters.

    >>> shown("a\\nb")
    "'a\\\\nb'"
    """
    try:
        text = repr(value) if isinstance(value, (str, bytes)) else " ".join(str(value).split())
    except ValueError:  # Python refuses to print an integer of thousands of digits.
        return "a number of thousands of digits"
    text = "".join(c if c.isprintable() else "?" for c in text[: width + 1])
    return text if len(text) <= width else text[: width - 3] + "..."
