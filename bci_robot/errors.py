"""The one error that users are meant to see."""


class BciRobotError(Exception):
    """A mistake in a user's input or set-up. The message is one line: the cause, then the fix."""
