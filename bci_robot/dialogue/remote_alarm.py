"""Carries the alarm to a carer in another room, by a command or a web hook."""

import json
import math
import os
import subprocess
from concurrent.futures import Future
from typing import Any

from bci_robot.config.sections.safety import AlarmSettings
from bci_robot.home.words import Words
from bci_robot.messages.dialogue import AlarmAction, AlarmStatus, RemoteAlarmStatus
from bci_robot.messages.setup import SetupStatus
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.jobs import Jobs

DEADLINE_S = 10.0
RETRY_S = 10.0


def call_carer(
    settings: AlarmSettings, event: str, text: str, causes: tuple[str, ...] = (), user: str = ""
) -> str:
    """Tell of an "alarm", its having "ended", or a "test". Returns what went wrong, if anything."""
    content = json.dumps({"event": event, "text": text, "causes": causes, "user": user}).encode()
    variables = {"BCI_ALARM_EVENT": event, "BCI_ALARM_TEXT": text, "BCI_ALARM_USER": user}
    calls = []
    if settings.webhook:
        calls.append(Jobs().start(_post, settings.webhook, content))
    if settings.command:
        calls.append(Jobs().start(_run, settings.command, content, variables))
    return " ".join(filter(None, (call.result() for call in calls)))


def _post(address: str, content: bytes) -> str:
    import http.client
    from urllib import error, request

    class NoRedirects(request.HTTPRedirectHandler):
        # A redirect would turn the post into an empty GET, which would pass for a delivery.
        def redirect_request(self, *_: Any, **__: Any) -> None:
            return None

    try:
        post = request.Request(address, content, {"Content-Type": "application/json"})
        request.build_opener(NoRedirects).open(post, timeout=DEADLINE_S).close()
    except error.HTTPError as refusal:
        refusal.close()
        return f"The web hook answered with status {refusal.code}. Check alarm.webhook."
    except (OSError, ValueError, http.client.HTTPException) as failure:
        # The address often holds a secret, so only the system's own words are repeated.
        cause = getattr(getattr(failure, "reason", failure), "strerror", "") or "no answer"
        return f"The web hook cannot be reached: {cause}. Check alarm.webhook and the network."
    return ""


def _run(command: tuple[str, ...], content: bytes, variables: dict[str, str]) -> str:
    environment = os.environ | {name: text.replace("\0", "") for name, text in variables.items()}
    quiet = subprocess.DEVNULL
    try:
        status = subprocess.run(
            command, input=content, env=environment, stdout=quiet, timeout=DEADLINE_S
        ).returncode
    except subprocess.TimeoutExpired:
        return f"{command[0]} did not end within {DEADLINE_S:g} s. Check alarm.command."
    except (OSError, ValueError) as failure:
        cause = getattr(failure, "strerror", "") or failure
        return f"Cannot run {command[0]}: {cause}. Give alarm.command as a list of words."
    return f"{command[0]} ended with status {status}. Check alarm.command." if status else ""


class RemoteAlarm(Component):
    """Calls when the alarm begins or gains a cause, until it is answered, and when it ends."""

    subscribes = (AlarmStatus, AlarmAction, SetupStatus)
    publishes = (RemoteAlarmStatus,)
    period_s = 0.25

    def __init__(self, settings: AlarmSettings, words: Words, jobs: Jobs) -> None:
        self._settings = settings
        self._words = words
        self._jobs = jobs
        self._is_set = bool(settings.command or settings.webhook)
        self._user = ""
        self._alarm = AlarmStatus()
        self._notice = ""
        """A call that is made once: "test" or "ended"."""
        self._due_s = math.inf
        self._call: Future[str] | None = None

    def start(self, now_s: float) -> Messages:
        return (RemoteAlarmStatus("ready" if self._is_set else "off"),)

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case SetupStatus():
                self._user = message.user
            case AlarmAction("test"):
                self._notice = "test"
            case AlarmStatus(causes) if causes != self._alarm.causes:
                self._alarm, self._notice = message, "" if causes else "ended"
                self._due_s = now_s if causes else math.inf
        return ()

    def tick(self, now_s: float) -> Messages:
        if self._call:
            if not self._call.done():
                return ()
            problem, self._call = self._call.result(), None
            if problem and self._alarm.causes:
                self._due_s = min(self._due_s, now_s + RETRY_S)
            return (RemoteAlarmStatus("failed" if problem else "delivered", problem),)
        if not self._is_set:
            return ()
        if now_s >= self._due_s:
            self._due_s = now_s + self._settings.repeat_s
            return self._begin("alarm", f"{self._words('alarm')} {self._alarm.words}")
        notice, self._notice = self._notice, ""
        return self._begin(notice, self._words(f"alarm.{notice}")) if notice else ()

    def _begin(self, event: str, text: str) -> Messages:
        self._call = self._jobs.start(
            call_carer, self._settings, event, text, self._alarm.causes, self._user
        )
        return (RemoteAlarmStatus("calling"),)
