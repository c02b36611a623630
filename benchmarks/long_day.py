"""A simulated day of use, with a fault every few minutes: `python -m benchmarks.long_day`"""

import argparse
import os
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.messages.eeg import Chunk
from bci_robot.recordings.files import read_recording
from bci_robot.runtime.component import Component, Messages
from bci_robot.setup.profiles import Profile
from bci_robot.stack.demo import demo_settings, with_models
from benchmarks.chaos import Chaos
from benchmarks.promises import chaotic_loop

REQUESTS = "kitchen,medicines,say:thank you,carer,drink:no,bedroom:stop,sleep,phone"
LONGEST_STAY_S = 1800
"""The person always wants something, so a state that lasts longer than this has hung."""


class Delivered(Component):
    """Counts the samples that reach a decoder node that is up."""

    subscribes = (Chunk,)

    def __init__(self, chaos: Chaos) -> None:
        self.n_samples, self._chaos = 0, chaos

    def handle(self, message: Any, now_s: float) -> Messages:
        is_deaf = self._chaos.present.keys() & {"down decoder", "restart decoder"}
        self.n_samples += 0 if is_deaf else len(message.times_s)
        return ()


def day_settings(folder: Path, **changes: Any) -> Settings:
    settings = demo_settings(Settings(), headless=True, over_ros=False)
    day = {
        "simulation.ask": REQUESTS,
        "simulation.repeat": True,
        "link_timeout_s": Settings().link_timeout_s,
        "robot.speed_up": 1,
        "record": True,
    }
    return with_models(changed(settings, day | changes), folder)


def recorded_samples() -> int:
    files = sorted(Profile.of("").wearing("simulated").recordings.glob("*.bcirec"))
    return sum(int((~np.isnan(read_recording(f).data_uv).all(axis=0)).sum()) for f in files)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=int, default=16)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--paradigm", default=Settings().paradigm)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["BCI_ROBOT_DATA"] = folder
        coarse = {"simulation.speed": 10, "paradigm": args.paradigm, "run_folder": folder}
        settings = day_settings(Path(folder), **coarse)
        loop, chaos, watch = chaotic_loop(settings, every_s=120, seed=args.seed)
        loop.components.append(delivered := Delivered(chaos))
        memory_mb, n_told = [], 0
        with loop:
            for hour in range(1, args.hours + 1):
                loop.run(3600)
                memory_mb.append(psutil.Process().memory_info().rss / 1e6)
                print(f"hour {hour}: {memory_mb[-1]:.0f} MB, {dict(watch.outcomes)}", flush=True)
                for violation in watch.violations[n_told:][:10]:
                    print(f"  {violation}", flush=True)
                n_told = len(watch.violations)
        lost_s = (delivered.n_samples - recorded_samples()) / settings.simulation.rate_hz
    growth = memory_mb[-1] / memory_mb[0] - 1
    print(f"faults: {chaos.injected.total()} {dict(chaos.injected)}")
    print(f"driven for {watch.moving_s:.0f} s; promises broken: {len(watch.violations)}")
    print(f"farthest on one sign of life: {watch.most_on_trust_m:.1f} m")
    print(f"farthest with the headset off or dead: {watch.most_blind_m:.1f} m")
    alarms: Any = loop.components[0]
    print(
        f"alarms: {dict(alarms.alarms)}; longest cut off without: {alarms.longest_uncalled_s:.0f} s"
    )
    print(f"errands nobody asked for: {chaos.scripted_user.diary.wrong_errands}")
    print(f"longest stay in one state: {watch.longest_stay_s:.0f} s")
    print(f"EEG that reached the decoder but not the disk: {lost_s:.1f} s")
    print(f"memory after the first hour: {growth:+.1%}")
    n_crashes = chaos.injected["restart"]
    failed = watch.violations or chaos.scripted_user.diary.wrong_errands or growth > 0.1
    return int(bool(failed or watch.longest_stay_s > LONGEST_STAY_S or lost_s > n_crashes))


if __name__ == "__main__":
    raise SystemExit(main())
