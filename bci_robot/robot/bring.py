"""Fetches an object: with the robot's own arm, or on a tray that someone is asked to load."""

from bci_robot.home.skill_schema import LabCall
from bci_robot.messages.navigation import Pose
from bci_robot.robot.lab_skills import call
from bci_robot.robot.senses import Sighting
from bci_robot.robot.skills import PERSON_ROUNDS, Robot, Steps, TaskFailed
from bci_robot.robot.tasks import LISTEN_S, reach_object

CALL_OUT_S = 20.0
"""How long the robot asks where it stands, before it goes to look for someone."""
ASK_EVERY_S = 20.0


def bring(robot: Robot, id: str) -> Steps[str]:
    home, began_at, arm = robot.home, robot.pose, robot.home.arm
    sighting = yield from reach_object(robot, id, began_at)
    robot.equipment.cargo.expect()
    try:
        if arm:
            yield from _use_arm(robot, arm.pick, id, sighting, "picking", "pick_failed")
        else:
            yield from _have_loaded(robot, id)
    except TaskFailed as failure:
        # With an arm that may still be moving, the base stays where it is.
        if failure.reason in ("pick_failed", "nobody_came"):
            yield from robot.come_back(began_at, failure.message)
        raise
    yield from _carry(robot, id, began_at)
    if arm:
        yield from _use_arm(robot, arm.hand_over, id, sighting, "handing_over", "hand_over_failed")
    return f"I have brought: {home.label(id)}."


def _use_arm(
    robot: Robot, action: LabCall, id: str, sighting: Sighting, phase: str, reason: str
) -> Steps[None]:
    x_m, y_m = robot.senses.last_seen.get(id, sighting).at_m
    named = {"$object": id, "$class": robot.home.objects[id].detected_as}
    robot.phase, robot.step = phase, action.label or action.name
    try:
        yield from call(
            robot,
            action,
            named | {"$x_m": x_m, "$y_m": y_m},
            lambda share: setattr(robot, "share", share),
        )
    except TaskFailed as failure:
        if failure.reason in ("skill_failed", "timed_out"):
            raise TaskFailed(reason, failure.message) from failure
        raise
    robot.share = 0.0


def _have_loaded(robot: Robot, id: str) -> Steps[None]:
    equipment, home = robot.equipment, robot.home
    beside_it, place = robot.pose, robot.found_at
    named = {"label": home.label(id), "place": home.label(place)}
    here = equipment.words("ask.load", **named)

    def loaded() -> bool:
        return equipment.cargo.loaded

    def ask(seconds: float) -> Steps[None]:
        end_s = robot.time_s + seconds
        while robot.time_s < end_s and not loaded():
            robot.phase, robot.place = "asking", place
            equipment.say(here)
            yield from robot.wait(min(ASK_EVERY_S, end_s - robot.time_s), loaded)

    equipment.want_load(id)
    try:
        yield from ask(CALL_OUT_S if home.people else equipment.helper_wait_s)
        if home.people and not loaded():
            found = yield from _find_helper(robot)
            if found and not loaded():
                robot.phase = "asking"
                equipment.say(equipment.words("ask.come", **named))
                yield from robot.wait(LISTEN_S, loaded)
            robot.phase, robot.place, robot.found_at = "going", place, place
            yield from robot.drive(beside_it, loaded)
            yield from ask(equipment.helper_wait_s if found else CALL_OUT_S)
    finally:
        equipment.want_load("")
    if not loaded():
        raise TaskFailed("nobody_came", f"Nobody came to put {home.label(id)} on my tray.")
    equipment.say(equipment.words("ask.thanks"))


def _find_helper(robot: Robot) -> Steps[bool]:
    """Goes up to the first person whom it sees, looking where the carer is likely to be first."""
    home, senses, cargo = robot.home, robot.senses, robot.equipment.cargo
    since_s = senses.time_s - 1.0
    people = sorted(home.people, key=lambda id: id != home.carer)
    places = dict.fromkeys(place for id in people for place in home.people[id].likely)

    def someone() -> Sighting | None:
        return next(filter(None, (senses.seen_since(id, since_s) for id in people)), None)

    def over() -> bool:
        return cargo.loaded or bool(someone())

    for place in [*places] * PERSON_ROUNDS:
        if over():
            break
        robot.phase, robot.place = "seeking_helper", place
        try:
            yield from robot.drive(home.pose(place), over)
        except TaskFailed as failure:
            if not failure.is_local:
                raise
            continue
        yield from robot.look_around(over)
    if (sighting := someone()) and not cargo.loaded:
        yield from robot.approach(sighting.at_m, "seeking_helper")
    return bool(sighting)


def _carry(robot: Robot, id: str, began_at: Pose) -> Steps[None]:
    home, equipment = robot.home, robot.equipment
    robot.phase, robot.place = "carrying", home.user.place
    destination = home.pose(robot.place) if robot.place else began_at

    def dropped() -> bool:
        return equipment.cargo.is_dropped(equipment.now_s)

    yield from robot.drive(destination, dropped)
    # Whoever takes it off as the robot arrives has not dropped it.
    if dropped() and robot.distance_m((destination.x_m, destination.y_m)) > 0.5:
        robot.found_at = home.place_near((robot.pose.x_m, robot.pose.y_m))
        news = f"I dropped {home.label(id)}, near {home.label(robot.found_at)}."
        equipment.say(equipment.words("ask.dropped", label=home.label(id)))
        yield from robot.come_back(began_at, news)
        raise TaskFailed("dropped", news)
