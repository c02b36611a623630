"""Send a ROS 2 service robot on errands by EEG.

These names and those of `bci_robot.estimators` are the public API. Every other module is internal.
"""

# pydantic's core panics if Ctrl-C arrives while it is importing this.
import datetime  # noqa: F401

from bci_robot.runtime.lazy import lazy_names

__all__, __getattr__, __dir__ = lazy_names(
    __name__,
    {
        "runtime.errors": ("BciRobotError",),
        "recordings.files": ("read_recording",),
        "recordings.export": ("write_recording",),
        "messages.eeg": ("Chunk", "StreamInfo"),
        "recordings.recording": ("Recording", "Trial"),
        "messages.stimulus": ("Flash",),
        "messages.decoding": ("Decision", "Evidence", "Quality", "Question"),
        "decoders.base": ("Decoder",),
        "decoders.selector": ("Selector",),
        "decoders.model": ("Model", "calibrate", "calibrate_decoder", "load_model"),
        "decoders.offline": ("decode",),
        "recordings.mne_objects": ("from_raw", "to_epochs", "to_raw"),
        "messages.navigation": ("Pose",),
        "robot.skills": ("TaskFailed",),
        "robot.plugin_tasks": ("TaskRobot",),
        "stack.decoder_contract": ("check_decoder",),
        "stack.task_contract": ("check_task",),
    },
)
