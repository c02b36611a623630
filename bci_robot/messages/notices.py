"""What the page puts into words, in the home's language."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Notice:
    key: str = ""
    """Names the wording; "" for no notice."""
    subject: str = ""
    detail: str = ""
    """With `subject`, what is filled into the wording."""


NO_NOTICE = Notice()
