"""Real people's EEG through the whole dialogue: `python -m benchmarks.errands RECORDINGS`

Errands nobody asked for while idle, wrong errands, time to a goal, and stops by EEG. The decoder
and the dialogue are the product's; the robot is a stand-in whose errands take a set time.
"""

import argparse
import itertools
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import stats

from bci_robot.messages.eeg import StreamInfo
from bci_robot.recordings.recording import IDLE, Recording, Trial
from bci_robot.sim.person.recorded import person_recording
from bci_robot.sim.person.scripted_user import ScriptedUser
from benchmarks.arguments import add_recordings
from benchmarks.dialogue_rig import HOME, Session, Wearer, live, wearers

NEVER_SHOWN = ("11.5Hz", "15Hz", "19Hz")
ERRAND_S = 60.0
FEWER = {"p300": (1, 1), "ssvep": (3, 8), "hybrid": (3, 8), "imagery": (15, 8)}
"""Those that cost more to simulate get so many times fewer errands, and idle hours."""


def at_unshown_frequencies(wearer: Wearer) -> Wearer:
    """Any five seconds of the recording are idle for lights that were never there."""
    model, test = wearer.models[-1], wearer.tests[-1]
    starts_s = np.arange(2.0, test.duration_s - 7, 2.5)
    idle = replace(test, trials=tuple(Trial(start_s, 5.0, IDLE) for start_s in starts_s))
    models = (*wearer.models[:-1], replace(model, targets=NEVER_SHOWN))
    return Wearer(wearer.paradigm, models, (*wearer.tests[:-1], idle))


def at_rest(group: list[Wearer], folder: Path) -> list[Wearer]:
    """Each resting person's last channels, under somebody else's model and fresh flashes."""
    rests = [person_recording(str(each), "train") for each in sorted(folder.iterdir())]
    n_channels = len(rests[0].info.channels)
    fitting = [each for each in group if len(each.models[0].info.channels) <= n_channels]
    resting = []
    for rest, wearer in zip(rests, itertools.cycle(fitting)):
        names, flashes = wearer.models[0].info.channels, wearer.tests[0].flashes
        info = StreamInfo(names, rest.info.rate_hz)
        worn = Recording(info, rest.data_uv[-len(names) :], (), flashes[:50])
        resting.append(replace(wearer, tests=(worn,)))
    return resting


def report_idle(name: str, group: list[Wearer], hours: float, real_s: float = 0.0) -> None:
    """`real_s` is how much EEG there is to play, where that is less than the recordings."""
    each_s = 3600 * hours / len(group)
    runs = [live(w, ScriptedUser([]), 5.0, seed, each_s) for seed, w in enumerate(group)]
    states = sum((run.robot.states for run in runs), Counter())
    n_errands = states["executing"]
    bound = stats.chi2.ppf(0.95, 2 * n_errands + 2) / 2 / hours
    real_s = real_s or sum(wearer.tests[-1].duration_s for wearer in group)
    print(
        f"{name}: {n_errands} unasked errands in {hours:g} idle hours (95 % bound: 1 in "
        f"{1 / bound:.1f} h); opened the menu {states['choosing']} times, reached "
        f"{states['confirming']} confirmations; {real_s / 60:.0f} min of EEG, each used "
        f"{sum(run.played_s for run in runs) / real_s:.0f} times",
        flush=True,
    )


def asking(
    group: list[Wearer], n_each: int, suffix: str = "", errand_s: float = 0.0
) -> list[Session]:
    """Each person asks for errands drawn at random."""
    random, icons = np.random.default_rng(0), [icon.id for icon in HOME.menu if icon.task]
    users = [ScriptedUser([f"{i}{suffix}" for i in random.choice(icons, n_each)]) for _ in group]
    return [live(group[seed], user, errand_s, seed) for seed, user in enumerate(users)]


def report_errands(name: str, group: list[Wearer], n_errands: int) -> None:
    n_each = -(-n_errands // len(group))
    runs = asking(group, n_each)
    n_asked, n_wrong = n_each * len(group), sum(run.diary.wrong_errands for run in runs)
    n_unmet = sum(task["outcome"] != "succeeded" for run in runs for task in run.diary.tasks)
    high = stats.binomtest(n_wrong, n_asked, alternative="less").proportion_ci().high
    to_goal_s = [run.robot.to_goal_s for run in runs if run.robot.to_goal_s]
    median_s, slow_s = np.quantile(np.concatenate(to_goal_s), [0.5, 0.9])
    by_person_s = list(map(np.median, to_goal_s))
    steps_s = np.median([each for run in runs for each in run.robot.steps_s], axis=0)
    n_trials, n_played = sum(len(run.uses) for run in runs), sum(run.uses.total() for run in runs)
    print(
        f"{name}: {n_wrong} wrong errands of {n_asked} (95 % bound {high:.2%}), {n_unmet} given "
        f"up; {n_trials} trials, each used {n_played / n_trials:.0f} times\n"
        f"{name}: first flash to goal in a median {median_s:.1f} s (by person, "
        f"{min(by_person_s):.1f} to {max(by_person_s):.1f}), 9 in 10 within {slow_s:.1f} s; "
        "medians of {:.1f} s choosing, {:.1f} s pause, {:.1f} s confirming".format(*steps_s),
        flush=True,
    )
    declined = asking(group, n_each // 3 + 1, ":no")
    print(
        f"{name}: {sum(run.diary.wrong_errands for run in declined)} errands began, of "
        f"{sum(len(run.diary.tasks) for run in declined)} that were chosen and then declined",
        flush=True,
    )


def report_stops(name: str, group: list[Wearer], n_stops: int) -> None:
    n_each = -(-n_stops // len(group))
    stops = [s for run in asking(group, n_each, ":stop", 600) for s in run.robot.to_stop_s]
    left = [run.robot for run in asking(group, n_each, "", ERRAND_S)]
    n_false, minutes = sum(len(r.to_stop_s) for r in left), sum(r.driven_s for r in left) / 60
    print(
        f"{name}: stop by EEG in a median {np.median(stops):.1f} s, 9 in 10 within "
        f"{np.quantile(stops, 0.9):.1f} s ({len(stops)} stops); {n_false} unasked stops in "
        f"{minutes:.0f} min of driving",
        flush=True,
    )


def report_idle_hours(name: str, group: list[Wearer], hours: float, recordings: Path) -> None:
    if name == "imagery":
        report_idle("imagery, trials that ignore the menu", group, hours)
    elif name == "p300":
        report_idle("p300, their own EEG under fresh flashes", group, hours / 2)
        resting = at_rest(group, recordings / "eeg" / "idle-rest")
        report_idle("p300, resting people under others' models", resting, hours / 2)
    else:
        idle_s = sum(t.duration_s for w in group for t in w.tests[-1].trials if t.target == IDLE)
        unshown = [at_unshown_frequencies(wearer) for wearer in group]
        report_idle(f"{name}, real idle trials", group, hours / 2, idle_s)
        report_idle(f"{name}, frequencies never shown", unshown, hours / 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_recordings(parser)
    parser.add_argument("--idle-hours", type=float, default=200, help="for P300")
    parser.add_argument("--errands", type=int, default=600, help="for P300")
    parser.add_argument("--paradigms", default=",".join(FEWER))
    args = parser.parse_args()
    for name in args.paradigms.split(","):
        group, (fewer_errands, fewer_hours) = wearers(args.recordings, name), FEWER[name]
        if n_errands := args.errands // fewer_errands:
            report_errands(name, group, n_errands)
            report_stops(name, group, n_errands // 8 + 1)
        if args.idle_hours:
            report_idle_hours(name, group, args.idle_hours / fewer_hours, args.recordings)


if __name__ == "__main__":
    main()
