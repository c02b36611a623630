"""The boards that can be chosen on the page."""

from dataclasses import dataclass

from bci_robot.runtime.errors import BciRobotError


@dataclass(frozen=True)
class BoardChoice:
    """One entry of the list of boards."""

    name: str
    """The value for `EegSettings.board` and `Connect.board`."""
    label: str
    needs: tuple[str, ...] = ()
    """The connection options it cannot do without."""
    channels: tuple[str, ...] = ()
    """Default names, one per input; empty where only the stream can tell."""
    rate_hz: float = 0.0


def board_choices() -> tuple[BoardChoice, ...]:
    """Every EEG board that the installed BrainFlow knows, and LSL."""
    from bci_robot.eeg.boards import board_ids, check_library, describe, needs

    lsl = BoardChoice("lsl", "Lab Streaming Layer")
    try:
        check_library()
    except BciRobotError:
        return (lsl,)  # `doctor` says why
    choices = [
        BoardChoice(
            name, name.replace("_", " ").title(), needs(name), layout.channels, layout.rate_hz
        )
        for name, board_id in sorted(board_ids().items())
        if (layout := describe(board_id)).channels
    ]
    return (*choices, lsl)
