"""Choosing a source from the settings."""

from bci_robot.config.sections.eeg import EegSettings
from bci_robot.eeg.source import Source


def make_source(settings: EegSettings) -> Source:
    """The source that `settings.board` names, not yet opened."""
    kind = settings.board.strip().lower()
    if kind == "replay":
        from bci_robot.recordings.playback import ReplaySource

        return ReplaySource(settings)
    if kind == "lsl":
        from bci_robot.eeg.lsl import LslSource

        return LslSource(settings)
    from bci_robot.eeg.boards import BrainFlowSource

    return BrainFlowSource(settings)
