"""Says the robot's words aloud."""

import re
import shutil
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Sequence
from typing import Any

from bci_robot.messages.dialogue import Speech
from bci_robot.messages.skills import RobotSpeech
from bci_robot.runtime.component import Component, Messages

_MAX_WAITING = 3
_MAX_CHARACTERS = 500
_MAX_SENTENCE_S = 60.0
_MAC_VOICES = {"es": "Monica"}


def voice_command(language: str) -> list[str]:
    """A command that speaks its standard input, or none if this machine has no voice."""
    language = language if re.fullmatch(r"[a-z]{2,3}(-\w+)*", language) else "en"
    if sys.platform == "darwin" and (say := shutil.which("say")):
        voice = _MAC_VOICES.get(language)
        return [say, *(["-v", voice] if voice else []), "-f", "-"]
    if espeak := shutil.which("espeak-ng") or shutil.which("espeak"):
        return [espeak, "-v", language, "-s", "155", "-b", "1", "--stdin"]
    return []


class Speaker(Component):
    """Speaks in order, from a thread. Urgent words cut in; when words pile up, the oldest go."""

    subscribes: tuple[type, ...] = (Speech,)

    def __init__(self, language: str, command: Sequence[str] | None = None) -> None:
        self._command = voice_command(language) if command is None else list(command)
        self._urgent: deque[Speech] = deque(maxlen=_MAX_WAITING)
        self._ordinary: deque[Speech] = deque(maxlen=_MAX_WAITING)
        self._changed = threading.Condition()
        self._interruptible: subprocess.Popen[bytes] | None = None
        self._voice: subprocess.Popen[bytes] | None = None
        self._closed = False
        self._complained = False
        self._thread = threading.Thread(target=self._speak_all, name="speech", daemon=True)

    def start(self, now_s: float) -> Messages:
        if self._command:
            self._thread.start()
        else:
            self._complain("No voice was found, so words are only shown. Install espeak-ng.")
        return ()

    def handle(self, message: Speech, now_s: float) -> Messages:
        with self._changed:
            (self._urgent if message.urgent else self._ordinary).append(message)
            if message.urgent and self._interruptible:
                self._interruptible.kill()
                self._interruptible = self._voice = None
            self._changed.notify()
        return ()

    def close(self, now_s: float) -> Messages:
        with self._changed:
            self._closed = True
            if self._voice:
                self._voice.kill()
                self._voice = None
            self._changed.notify()
        if self._thread.is_alive():
            self._thread.join(timeout=2)
        return ()

    def _speak_all(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._closed or self._urgent or self._ordinary)
                if self._closed:
                    return
                speech = (self._urgent or self._ordinary).popleft()
            try:
                self._speak(speech)
            except OSError as error:
                self._complain(f"The voice cannot start: {error.strerror}. Reinstall espeak-ng.")

    def _speak(self, speech: Speech) -> None:
        quiet = subprocess.DEVNULL
        with subprocess.Popen(
            self._command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet
        ) as voice:
            with self._changed:
                if self._closed or (self._urgent and not speech.urgent):
                    voice.kill()
                    return
                self._voice, self._interruptible = voice, None if speech.urgent else voice
            try:
                voice.communicate(_only_words(speech.text), timeout=_MAX_SENTENCE_S)
            except subprocess.TimeoutExpired:
                voice.kill()
        with self._changed:
            failed = self._voice is voice and voice.returncode > 0
            self._voice = self._interruptible = None
        if failed:
            self._complain("The voice failed, so words are only shown. Check the sound output.")

    def _complain(self, line: str) -> None:
        if not self._complained:
            self._complained = True
            print(line, file=sys.stderr, flush=True)


class RobotVoice(Speaker):
    """Says what the robot asks of whoever is near it."""

    subscribes = (RobotSpeech,)

    def handle(self, message: Any, now_s: float) -> Messages:
        return super().handle(Speech(message.text), now_s)


def _only_words(text: str) -> bytes:
    # Voices take [[...]] and control characters for commands.
    return re.sub(r"[\[\]\x00-\x1f\x7f]", " ", text[:_MAX_CHARACTERS]).encode(errors="replace")
