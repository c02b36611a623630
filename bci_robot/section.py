"""The base of every group of settings."""

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """Fields are bool, int, float, str or tuples of one of these, so each is a ROS parameter."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)
