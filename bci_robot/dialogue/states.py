"""The dialogue's states: what each offers, what it expects, and how long it waits."""

from dataclasses import dataclass, field
from typing import Any

from transitions import Machine

from bci_robot.messages.dialogue import Purpose

STAY = None


@dataclass(frozen=True)
class DialogueState:
    expects: dict[str, str | None] = field(default_factory=dict)
    """Event to next state, or `STAY`. Any other event leads to `recovering`."""
    offers: Purpose | None = None
    timeout_s: float | None = None
    """None where the state may last for ever: nothing moves, or the person can stop it."""


_WHILE_HOSTING = {
    "answered": "choosing",
    "withdrawn": "choosing",
    "stop": "choosing",
    "help": "confirming",
    "silence": STAY,
    "long_silence": "asleep",
}
STATES = {
    "setting_up": DialogueState({"set_up": "asleep", "stop": STAY}, offers="choose"),
    "asleep": DialogueState(
        {
            "wake": "choosing",
            "maybe_help": "confirming",
            "quit": "confirming",
            "silence": STAY,
            "stop": STAY,
        },
        offers="wake",
    ),
    "choosing": DialogueState(
        {
            "errand": "confirming",
            "harmless_errand": "executing",
            "unreachable": "reporting",
            "open": STAY,
            "back": STAY,
            "answer": STAY,
            "help": "confirming",
            "recalibrate": "confirming",
            "doubt": "confirming",
            "say": "spelling",
            "question": "answering",
            "sleep": "asleep",
            "silence": STAY,
            "long_silence": "asleep",
            "stop": STAY,
        },
        offers="choose",
    ),
    "confirming": DialogueState(
        {
            "yes_errand": "executing",
            "yes_unreachable": "reporting",
            "yes_help": "reporting",
            "yes_recalibrate": "setting_up",
            "yes_quit": "ended",
            "yes_end_alarm": "choosing",
            "no": "choosing",
            "no_help": "confirming",
            "help": "confirming",
            "helped": "choosing",
            "silence": STAY,
            "long_silence": "asleep",
            "stop": "choosing",
            "timeout": "asleep",
        },
        offers="confirm",
        timeout_s=300,
    ),
    "executing": DialogueState(
        {
            "progress": STAY,
            "result": "reporting",
            "silence": STAY,
            "stop": "stopping",
            "helped": "stopping",
            "maybe_help": "confirming",
            "check_in": "checking_in",
            "lost": "reporting",
        },
        offers="stop",
    ),
    "checking_in": DialogueState(
        {
            "carry_on": "executing",
            "progress": STAY,
            "result": "reporting",
            "silence": STAY,
            "stop": "stopping",
            "helped": "stopping",
            "maybe_help": "confirming",
            "lost": "reporting",
            "timeout": "asleep",
        },
        offers="stop",
        timeout_s=60,
    ),
    "stopping": DialogueState(
        {"progress": STAY, "result": "reporting", "stop": STAY, "timeout": "reporting"}, timeout_s=6
    ),
    "reporting": DialogueState({"timeout": "choosing", "stop": STAY}, timeout_s=3),
    "spelling": DialogueState(
        {
            "type": STAY,
            "speak": "reporting",
            "back": "choosing",
            "help": "confirming",
            "silence": STAY,
            "long_silence": "asleep",
            "stop": STAY,
        },
        offers="spell",
    ),
    "answering": DialogueState(
        {"choice": "confirming_answer", "decline": "choosing", **_WHILE_HOSTING}, offers="choose"
    ),
    "confirming_answer": DialogueState(
        {"not_that": "answering", **_WHILE_HOSTING}, offers="confirm"
    ),
    "recovering": DialogueState({"timeout": "choosing", "stop": STAY}, timeout_s=2),
    "ended": DialogueState({"stop": STAY}),
}
UNDER_WAY = ("executing", "checking_in")
HOSTING = ("answering", "confirming_answer")
"""The states in which another program's question is on the screen."""
FROM_ANY_STATE = {"unexpected": "recovering", "setting_up": "setting_up"}


def build_machine(model: Any) -> Machine:
    """Each event calls the model's `on_<event>`, if it has one; a change of state, `entered`."""
    machine = Machine(model, states=list(STATES), initial="setting_up", auto_transitions=False)
    for name, state in STATES.items():
        events = state.expects if name == "ended" else state.expects | FROM_ANY_STATE
        for event, next_state in events.items():
            machine.add_transition(
                f"when_{event}",
                name,
                next_state,
                before=f"on_{event}" if hasattr(model, f"on_{event}") else None,
                after="entered" if next_state else None,
            )
    return machine


def diagram(machine: Machine) -> str:
    """The machine in Mermaid, less the events that change nothing or apply everywhere."""
    arrows: dict[tuple[str, str], list[str]] = {}
    for source in machine.states:
        for trigger in machine.get_triggers(source):
            event = trigger.removeprefix("when_")
            for transition in machine.get_transitions(trigger, source):
                if transition.dest and event not in FROM_ANY_STATE:
                    arrows.setdefault((source, transition.dest), []).append(event)
    lines = ["stateDiagram-v2", f"[*] --> {machine.initial}"]
    lines += [f"{a} --> {b}: {', '.join(sorted(events))}" for (a, b), events in arrows.items()]
    lines += [f"any_state --> {state}: {event}" for event, state in FROM_ANY_STATE.items()]
    return "\n    ".join(lines)
