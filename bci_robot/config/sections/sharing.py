"""What other ROS nodes may hear and do, beyond what they always can."""

from pydantic import Field

from bci_robot.config.strict_model import StrictModel


class RosSettings(StrictModel):
    publish_eeg: bool = Field(
        False, description="publish the EEG on bci/eeg, where any host of the ROS network hears it"
    )
    accept_selections: bool = Field(
        False, description="take selections from bci/supplied_selection beside the paradigm's own"
    )
