"""The boards that can be chosen on the page."""

from dataclasses import dataclass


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
    from bci_robot.eeg.boards import board_ids, describe, needs

    choices = [
        BoardChoice(
            name, name.replace("_", " ").title(), needs(name), layout.channels, layout.rate_hz
        )
        for name, board_id in sorted(board_ids().items())
        if (layout := describe(board_id)).channels
    ]
    return (*choices, BoardChoice("lsl", "Lab Streaming Layer"))
