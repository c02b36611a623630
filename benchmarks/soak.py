"""The live stack over ROS in real time, with Chromium as its screen: `python -m benchmarks.soak`"""

import argparse
import bisect
import os
import sys
import tempfile
import time
from collections import Counter
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

import psutil

from bci_robot.messages.dialogue import DialogueStatus, Selection
from bci_robot.messages.errands import Heartbeat
from bci_robot.stack.nodes import nodes_for
from benchmarks.long_day import REQUESTS, recorded_samples
from benchmarks.ros_rig import Rig, isolated, person_settings
from tests.display.page.rig import acknowledge, chromium

WARM_UP_MINUTES = 5
LONGEST_SILENCE_S = 300


@contextmanager
def errors_into(path):
    """The nodes say the page's address, with its token, on standard error only."""
    saved = os.dup(2)
    with path.open("w") as log:
        os.dup2(log.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(saved, 2)


def unasked(rig):
    """Errands that no yes preceded, and motion commands that no such errand's heartbeat did."""
    yeses_s = [at_s for at_s, each in rig.watcher.heard[Selection] if each.cell == "yes"]
    beats = [(at_s, beat.task_id) for at_s, beat in rig.watcher.heard[Heartbeat] if beat.task_id]
    began_s = {task_id: at_s for at_s, task_id in reversed(beats)}
    errands = sum(not any(abs(at_s - yes_s) < 3 for yes_s in yeses_s) for at_s in began_s.values())
    beats_s = [at_s for at_s, _ in beats]
    motions_s = [at_s for at_s, moves in rig.commands if moves]
    bare = sum(
        bisect.bisect(beats_s, at_s - 1) == bisect.bisect(beats_s, at_s + 1) for at_s in motions_s
    )
    print(f"{len(began_s)} errands, {errands} unconfirmed")
    print(f"{len(motions_s)} motion commands, {bare} with no heartbeat of an errand")
    return errands + bare + (not motions_s)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=int, default=30)
    parser.add_argument("--link-timeout", type=float, default=0.35, help="more on a busy machine")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, isolated(), chromium() as browser:
        os.environ["BCI_ROBOT_DATA"] = folder
        asking = {"simulation.ask": REQUESTS, "simulation.repeat": True, "record": True}
        shown = {"stimulus.timing": "page", "page.serve": True, "page.port": 0}
        settings = person_settings(folder, asking | shown | {"link_timeout_s": args.link_timeout})
        log, memory_mb = Path(folder, "errors.txt"), []
        watched = [Selection, Heartbeat, DialogueStatus]
        with errors_into(log), Rig(settings, nodes_for(settings), watched) as rig:
            began_s = time.perf_counter()
            page = browser.new_page(viewport={"width": 800, "height": 560})
            page.goto(next(word for word in log.read_text().split() if "#token=" in word))
            acknowledge(page)
            nodes = [psutil.Process(node.process.pid) for node in rig.nodes.values()]
            for minute in range(1, args.minutes + 1):
                rig.run(60)
                memory_mb.append(sum(node.memory_info().rss for node in nodes) / 1e6)
                elements = page.evaluate("document.querySelectorAll('*').length")
                print(f"minute {minute}: {memory_mb[-1]:.0f} MB, {elements} elements", flush=True)
            ended_s = time.perf_counter()
        print(log.read_text(), file=sys.stderr)
        missing_s = ended_s - began_s - recorded_samples() / settings.simulation.rate_hz
    heard_s = [began_s, *(at_s for at_s, _ in rig.watcher.heard[Selection]), ended_s]
    silence_s = max(later - earlier for earlier, later in pairwise(heard_s))
    growth = memory_mb[-1] / memory_mb[min(WARM_UP_MINUTES, args.minutes) - 1] - 1
    reports = Counter(each.words for each in rig.of(DialogueStatus) if each.state == "reporting")
    print(f"reports: {dict(reports)}")
    print(f"longest wait for a selection: {silence_s:.0f} s")
    print(f"EEG missing from the recording: {max(missing_s, 0):.1f} s")
    print(f"the nodes' memory after warm-up: {growth:+.1%}")
    return int(bool(unasked(rig) or silence_s > LONGEST_SILENCE_S or missing_s > 1 or growth > 0.1))


if __name__ == "__main__":
    raise SystemExit(main())
