"""The one error that users are meant to see."""


class BciRobotError(Exception):
    """A mistake in a user's input or set-up. The message is one line: the cause, then the fix."""


class WordedError(BciRobotError):
    """One that the page can put in its own terms and language: see `messages.notices.Notice`."""

    def __init__(self, message: str, key: str = "", subject: str = "", detail: str = "") -> None:
        super().__init__(message)
        self.wording = (key, subject, detail)


def require_range(name: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        raise BciRobotError(
            f"{name} cannot be {value:.12g}. Choose from {low:.12g} to {high:.12g}."
        )
