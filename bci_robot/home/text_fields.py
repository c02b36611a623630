"""Text in a home file that a person will read or hear."""

from typing import Annotated

from pydantic import AfterValidator, Field

MAX_TEXT = 200


def _printable(text: str) -> str:
    text = " ".join(text.split())
    if not text or any(ord(letter) < 32 or "\ud800" <= letter <= "\udfff" for letter in text):
        raise ValueError("is empty or holds a control character. Write plain text.")
    return text


Text = Annotated[str, Field(max_length=MAX_TEXT), AfterValidator(_printable)]
LongText = Annotated[str, Field(max_length=20_000), AfterValidator(_printable)]
