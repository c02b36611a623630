"""The alarm in another room, against a server and a program of our own."""

import json
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from bci_robot.config.sections.safety import AlarmSettings
from bci_robot.dialogue.remote_alarm import RemoteAlarm, call_carer
from bci_robot.home.words import Words
from bci_robot.messages.dialogue import Alarm, AlarmAction, RemoteAlarmStatus
from bci_robot.runtime.jobs import Jobs
from tests.dialogue.conversation import Conversation
from tests.support import Tap


@pytest.fixture
def hook():
    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            server.posts.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(server.status)
            self.send_header("Location", "/elsewhere")
            self.end_headers()

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.posts, server.status = [], 204
        server.address = f"http://127.0.0.1:{server.server_port}/a-secret"
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def wired(**settings):
    tap = Tap(RemoteAlarmStatus)
    remote = RemoteAlarm(AlarmSettings(**settings), Words(), Jobs(at_once=True))
    return Conversation(remote, tap), tap


def test_it_is_off_by_default():
    talk, tap = wired()
    talk.select("wake", "help").loop.run(5)
    assert tap.of(RemoteAlarmStatus) == [RemoteAlarmStatus("off")]


def test_the_call_is_repeated_until_a_carer_answers(hook):
    talk, _ = wired(webhook=hook.address)
    talk.select("wake", "help").loop.run(130)
    talk.loop.publish(Alarm(False))
    talk.loop.run(130)
    assert [post["event"] for post in hook.posts] == ["alarm"] * 3 + ["ended"]
    assert set(hook.posts[0]) == {"event", "text", "causes", "user"}
    assert hook.posts[0]["causes"] == ["help"]


@pytest.mark.parametrize("status", [500, 302])
def test_a_refused_call_is_shown_without_its_address_and_tried_again_soon(hook, status):
    hook.status = status
    talk, tap = wired(webhook=hook.address)
    talk.select("wake", "help").loop.run(15)
    problem = tap.of(RemoteAlarmStatus)[-1].problem
    assert len(hook.posts) == 2 and str(status) in problem and "secret" not in problem


def test_the_test_button_calls_once_and_raises_no_alarm(hook):
    talk, tap = wired(webhook=hook.address)
    talk.loop.publish(AlarmAction("test"))
    talk.loop.run(130)
    assert [post["event"] for post in hook.posts] == ["test"] and not talk.causes
    assert tap.of(RemoteAlarmStatus)[-1].state == "delivered"


def test_a_command_gets_users_text_as_text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script = "import os, sys; open('got', 'w').write(os.environ['BCI_ALARM_USER'] + input())"
    user = '$(touch made); "Ana"'
    assert not call_carer(
        AlarmSettings(command=(sys.executable, "-c", script)), "test", "", (), user
    )
    got = (tmp_path / "got").read_text()
    assert json.loads(got.removeprefix(user))["user"] == user
    assert [path.name for path in tmp_path.glob("[gm]*")] == ["got"]


def test_a_broken_command_is_named_and_does_not_stop_the_web_hook(hook, tmp_path):
    settings = AlarmSettings(command=(str(tmp_path / "absent"),), webhook=hook.address)
    assert "Cannot run" in call_carer(settings, "alarm", "Help")
    assert len(hook.posts) == 1
