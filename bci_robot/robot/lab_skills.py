"""Runs the skills of the home file: a lab's own calls, chained with our steps."""

from collections.abc import Callable
from typing import Any

from bci_robot.home.skill_schema import LabCall, SkillStep
from bci_robot.messages.navigation import Pose
from bci_robot.robot.skills import Robot, Steps, TaskFailed
from bci_robot.robot.task_lookup import task_steps

_FAILURES = {
    "absent": ("skill_absent", "nothing serves it"),
    "invalid": ("skill_invalid", "the home file is wrong"),
    "timed_out": ("timed_out", "it took too long"),
    "not_cancelled": ("not_cancelled", "it did not stop when told to"),
}


def run_skill(robot: Robot, id: str) -> Steps[str]:
    skill = robot.home.skills[id]
    began_at = robot.pose if any(step.come_back for step in skill.steps) else Pose(0.0, 0.0)
    for index, step in enumerate(skill.steps):

        def report(share: float, index: int = index) -> None:
            robot.share = (index + share) / len(skill.steps)

        report(0.0)
        robot.step = step.label or skill.label
        yield from _take(robot, step, began_at, report)
    return f"Done: {skill.label}."


def call(
    robot: Robot,
    written: LabCall,
    values: dict[str, Any] | None = None,
    report: Callable[[float], None] = lambda _: None,
) -> Steps[None]:
    """An action that a pause has cancelled is sent again. Nothing else is ever sent twice."""
    calls, sent = robot.equipment.calls, None
    while sent is None or sent.end in ("", "withdrawn"):
        if (sent is None or sent.end) and not calls.is_winding_down:
            sent = calls.begin(written, values)
        yield
        report(sent.share if sent else 0.0)
    if sent.end != "succeeded":
        reason, cause = _FAILURES.get(sent.end, ("skill_failed", "it failed"))
        raise TaskFailed(reason, f"{written.name}: {cause}. {sent.words}".strip())


def _take(
    robot: Robot, step: SkillStep, began_at: Pose, report: Callable[[float], None]
) -> Steps[None]:
    if step.go_to:
        yield from robot.go_to(step.go_to)
    elif step.come_back:
        yield from robot.come_back(began_at, f"Done: {robot.step}.")
    elif step.task:
        yield from task_steps(step.task, robot, step.target)
    elif step.say:
        robot.equipment.say(step.say)
    else:
        robot.phase = "working"
        yield from call(robot, step, report=report) if step.name else robot.wait(step.wait_s)
