"""The base of every group of settings."""

from typing import Any

from pydantic import BaseModel, ConfigDict, model_validator


class StrictModel(BaseModel):
    """Fields are bool, int, float, str or tuples of one of these, so each is a ROS parameter."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Document(StrictModel):
    """A whole file, in which a heading may be left with nothing under it."""

    @model_validator(mode="before")
    @classmethod
    def _without_empty_headings(cls, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        return {key: entry for key, entry in value.items() if entry is not None}
