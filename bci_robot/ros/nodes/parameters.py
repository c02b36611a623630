"""Every setting as a described, read-only ROS parameter, such as `robot.max_linear_m_s`."""

from collections.abc import Iterator
from typing import Any

from rcl_interfaces.msg import ParameterDescriptor

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed, flattened
from bci_robot.config.strict_model import StrictModel
from bci_robot.ros.wiring import Wiring, take_wiring
from bci_robot.runtime.errors import BciRobotError

_OF_ROS = ("use_sim_time", "start_type_description_service", "qos_overrides.")


def configure(node: Any, base: Settings) -> tuple[Settings, Wiring]:
    """Lay the parameters that the node was started with over `base`, and declare the result."""
    given, defaults = {}, flattened(base)
    for name, parameter in node.get_parameters_by_prefix("").items():
        if not name.startswith(_OF_ROS):
            given[name] = _like(defaults.get(name), parameter.value)
            node.undeclare_parameter(name)
    wiring = take_wiring(given)
    settings = changed(base, given)
    namespace = f"/{settings.robot.namespace.strip('/')}"
    if settings.robot.namespace and namespace != node.get_namespace():
        raise BciRobotError(f"A parameter cannot move a lone node. Pass -r __ns:={namespace}.")
    described = [*_described(settings, ""), *_described(wiring, "wiring.")]
    node.declare_parameters("", described, ignore_override=True)
    return settings, wiring


def _like(default: Any, value: Any) -> Any:
    # A ROS command line takes a user called 12 for a number.
    if isinstance(default, str | tuple) and type(value) in (int, float):
        return str(value)
    return value if isinstance(value, str | int | float | None) else list(value)


def _described(section: StrictModel, prefix: str) -> Iterator[tuple[str, Any, Any]]:
    for name, field in type(section).model_fields.items():
        value = getattr(section, name)
        if isinstance(value, StrictModel):
            yield from _described(value, f"{prefix}{name}.")
        else:
            descriptor = ParameterDescriptor(description=field.description or "", read_only=True)
            yield prefix + name, list(value) if isinstance(value, tuple) else value, descriptor
