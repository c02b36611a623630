"""Send a ROS 2 service robot on errands by EEG.

These names and those of `bci_robot.estimators` are the public API. Every other module is internal.
"""

from bci_robot.lazy import lazy_names

__all__, __getattr__, __dir__ = lazy_names(
    __name__,
    {
        "errors": ("BciRobotError",),
        "eeg.files": ("read_recording",),
        "eeg.export": ("write_recording",),
        "eeg.messages": ("Chunk", "StreamInfo"),
        "eeg.recording": ("Recording", "Trial"),
        "stimulus.messages": ("Flash",),
        "decoders.messages": ("Decision", "Question"),
        "decoders.model": ("Model", "calibrate", "calibrate_decoder", "load_model"),
        "decoders.replay": ("decode",),
    },
)
