"""The session log after `kill -9`, and with a year in it: `python -m benchmarks.session_log`"""

import argparse
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.messages.setup import SetupStatus
from bci_robot.messages.study import OperatorNote
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.loop import Loop
from bci_robot.setup.profiles import Profile
from bci_robot.stack.session_log import dialogue_side
from bci_robot.study.history import history_before
from bci_robot.study.log_reader import read_sessions

DAY_S = 12 * 3600
COMMAND = (sys.executable, "-m", "bci_robot")


class Ticker(Component):
    """Makes numbered notes, and tells its parent of each."""

    publishes = (OperatorNote,)
    period_s = 0.02
    _n_notes = 0

    def tick(self, now_s: float) -> Messages:
        print(time.time(), flush=True)
        self._n_notes += 1
        return (OperatorNote(str(self._n_notes - 1)),)


def child(user: str, model: str) -> None:
    """In real time until it is killed: the log alone or, with a model, the whole stack."""
    if not model:
        with Loop([*dialogue_side(Settings()), Ticker()], time.perf_counter) as loop:
            loop.publish(SetupStatus("use", user))
            loop.run()
    from bci_robot.stack.demo import demo_settings
    from bci_robot.stack.in_process import make_loop

    changes = {"record": True, "page.serve": False, "user": user, "models": [model]}
    settings = changed(demo_settings(Settings(), headless=False, over_ros=False), changes)
    with make_loop(settings, extra=[Ticker()]) as loop:
        loop.run()


def kills(n_kills: int, folder: Path) -> None:
    from bci_robot.stack.demo import with_models

    model, lost_s = with_models(Settings(), folder).models[0], []
    for number in range(n_kills):
        command = [sys.executable, "-m", __spec__.name, "--child", f"k{number}", "--model", model]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as stack:
            assert stack.stdout
            made_s = [float(stack.stdout.readline())]
            time.sleep(random.uniform(1.0, 5.0))
            stack.kill()
            killed_s = time.time()
            made_s += map(float, stack.stdout.read().split())
        (session,) = read_sessions([Profile.of(f"k{number}").wearing("simulated").log])
        n_kept = len(session.of("note"))
        lost_s.append(killed_s - made_s[n_kept] if n_kept < len(made_s) else 0.0)
    print(f"{n_kills} kills of the stack: each log opened, and lacked {max(lost_s):.2f} s at most.")


def a_year(n_days: int) -> None:
    """Each day repeats the events of a real demo for twelve hours, without a break."""
    ask = ["--ask", "kitchen,say:hello,bedroom:no,medicines", "--set", "record=true"]
    subprocess.run(
        [*COMMAND, "demo", "--headless", "--no-ros", *ask], check=True, capture_output=True
    )
    (demo,) = read_sessions([Profile.of("").wearing("simulated").log])
    once, events = demo.of("context", "home"), demo.events[2:-1]
    lap_s, log = events[-1]["time_s"], Profile.of("year").log
    log.mkdir(parents=True)
    timed = [(e["time_s"], e) for e in once]
    timed += [(lap * lap_s + e["time_s"], e) for lap in range(int(DAY_S / lap_s)) for e in events]
    starts = [json.dumps({k: v for k, v in e.items() if k != "unix_s"})[:-1] for _, e in timed]
    days = [datetime.now().replace(hour=8, minute=0) - timedelta(n) for n in range(1, n_days + 1)]
    for day in days:
        began_s = day.timestamp()
        header = demo.header | {"session": f"{day:%Y%m%d}", "user": "year", "unix_s": began_s}
        lines = (
            f'{s},"unix_s":{began_s + t:.3f}}}\n' for s, (t, _) in zip(starts, timed, strict=True)
        )
        (log / f"{day:%Y-%m-%d_%H-%M-%S}.jsonl").write_text(
            f"{json.dumps(header)}\n{''.join(lines)}"
        )
    size_mb = sum(path.stat().st_size for path in log.iterdir()) / 1e6
    print(f"{n_days} days of {len(timed)} events each take {size_mb:.0f} MB.")
    one_day = [*COMMAND, "log", "--user", "year", "--day", f"{days[n_days // 2]:%Y-%m-%d}"]
    works = {
        "the page's history": lambda: history_before(log, time.time()),
        "log --day": lambda: subprocess.run(one_day, check=True, capture_output=True),
        "log --day --json": lambda: subprocess.run(
            [*one_day, "--json"], check=True, capture_output=True
        ),
    }
    for name, work in works.items():
        taken = []
        for _ in range(3):
            began_s, before = time.perf_counter(), sum(os.times()[:4])
            work()
            taken.append((time.perf_counter() - began_s, sum(os.times()[:4]) - before))
        wall_s, processor_s = map(statistics.median, zip(*taken, strict=True))
        print(f"{name}: {wall_s:.2f} s ({processor_s:.2f} s of the processor)")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.session_log", description=__doc__)
    parser.add_argument("--kills", type=int, default=20)
    parser.add_argument("--days", type=int, default=365)
    parser.add_argument("--child", help=argparse.SUPPRESS)
    parser.add_argument("--model", default="", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.child:
        return child(args.child, args.model)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["BCI_ROBOT_DATA"] = folder
        if args.days:
            a_year(args.days)
        if args.kills:
            kills(args.kills, Path(folder))
    return None


if __name__ == "__main__":
    main()
