"""Two network namespaces and a cable: `python -m tests.ros.two_hosts`, inside a new namespace.

This host runs two acquisition nodes as `--robot nav2` does, of which one may publish its EEG. The
other host records every topic, hidden ones too. It prints how many samples each host got.
"""

import json
import subprocess
import sys
from collections import defaultdict
from contextlib import ExitStack
from importlib import import_module
from select import select

import numpy as np

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.messages.eeg import Chunk
from bci_robot.ros.launching.interfaces import activate
from bci_robot.ros.launching.supervisor import started
from tests.ros.local import LocalNodes, wait_for
from tests.support import Tap

STACKS = {"closed": False, "open": True}
N_NOTICES = 25


def ip(*commands):
    for command in commands:
        subprocess.run(["ip", *command.split()], check=True)


def await_carrier(link):
    """DDS uses only the links that are running when a node starts."""
    wait_for(lambda: b"state UP" in subprocess.check_output(["ip", "link", "show", link]))


def users_host():
    command = ["unshare", "--net", sys.executable, "-m", __spec__.name, "recorder"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as other, ExitStack() as stack:
        stack.callback(other.kill)
        other.stdout.readline()
        ip("link set lo up", f"link add here type veth peer name there netns {other.pid}")
        ip("address add 10.78.0.1/24 dev here", "link set here up")
        print("wired", file=other.stdin, flush=True)
        await_carrier("here")
        local, taps = stack.enter_context(LocalNodes()), {name: Tap(Chunk) for name in STACKS}
        for name, publishes in STACKS.items():
            changes = {"robot.kind": "nav2", "robot.namespace": name, "eeg.board": "simulated"}
            changes |= {"ros.publish_eeg": True} if publishes else {}
            stack.enter_context(started(changed(Settings(), changes), ["acquisition"], {}))
            local.loop(taps[name], namespace=name)
        local.until(lambda: all(tap.timed for tap in taps.values()), seconds=120)
        print("record", file=other.stdin, flush=True)
        local.until(lambda: select([other.stdout], [], [], 0)[0], seconds=120)
        recorded = json.loads(other.stdout.readline())
        local.spin(0.2)
    counts = {}
    for name, tap in taps.items():
        values = np.concatenate([chunk.data_uv[0] for chunk in tap.of(Chunk)])
        content = bytes.fromhex(recorded[name])
        counts[name] = {"here": len(values), "there": sum(v.tobytes() in content for v in values)}
    print(json.dumps(counts))


def recorder():
    from bci_robot.ros.adapters.adapter import qos

    print("in a namespace", flush=True)
    sys.stdin.readline()
    ip("link set lo up", "address add 10.78.0.2/24 dev there", "link set there up")
    await_carrier("there")
    heard = defaultdict(list)
    with LocalNodes() as local:
        node = local.open()
        sys.stdin.readline()

        def subscribe_to_all():
            for topic, (type_name,) in node.get_topic_names_and_types():
                if topic not in heard:
                    module, _, name = type_name.replace("/", ".").rpartition(".")
                    kind, keep = getattr(import_module(module), name), heard[topic].append
                    node.create_subscription(kind, topic, keep, qos(100, lossy=True), raw=True)

        def has_enough():
            wanted = ["/closed/bci/_internal/chunk_notice", "/open/bci/eeg"]
            return all(len(heard.get(topic, ())) >= N_NOTICES for topic in wanted)

        local.until(has_enough, subscribe_to_all, seconds=100)
    by_stack = {
        name: b"".join(b"".join(heard[topic]) for topic in heard if topic.startswith(f"/{name}/"))
        for name in STACKS
    }
    print(json.dumps({name: content.hex() for name, content in by_stack.items()}), flush=True)


if __name__ == "__main__":
    activate()
    recorder() if sys.argv[1:] else users_host()
