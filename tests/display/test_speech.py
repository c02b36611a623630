import shutil
import sys
import wave

import pytest

from bci_robot.display.speech import Speaker, voice_command
from bci_robot.messages.dialogue import Speech
from tests.display.page.rig import wait_for
from tests.support import require

# Notes what it is given, and on "wait" talks until it is cut off.
VOICE = """
import sys, time
text = sys.stdin.buffer.read()
with open(sys.argv[1], "ab") as log:
    log.write(text + b"\\n")
time.sleep(100 * text.startswith(b"wait"))
"""


@pytest.fixture
def voice(tmp_path):
    log = tmp_path / "said"
    log.touch()
    speaker = Speaker("en", [sys.executable, "-ISc", VOICE, str(log)])
    speaker.start(0.0)
    yield speaker, lambda: log.read_text(encoding="utf-8").splitlines()
    speaker.close(0.0)
    assert not speaker._thread.is_alive()


def test_words_are_said_in_order_as_words_and_nothing_else(voice, tmp_path):
    speaker, said = voice
    texts = ["--version", f"$(touch {tmp_path}/ran); Zoë 猫", "[[h@loU]]\x01"]
    for text in texts:
        speaker.handle(Speech(text), 0.0)
    wait_for(lambda: len(said()) == 3)
    assert said() == [*texts[:2], "  h@loU   "]
    assert not (tmp_path / "ran").exists()


def test_urgent_words_cut_in_and_stale_ones_are_dropped(voice, capsys):
    speaker, said = voice
    speaker.handle(Speech("wait"), 0.0)
    wait_for(said)
    for number in range(10):
        speaker.handle(Speech(str(number)), 0.0)
    speaker.handle(Speech("Help!", urgent=True), 0.0)
    wait_for(lambda: len(said()) == 5)
    assert said() == ["wait", "Help!", "7", "8", "9"]
    speaker.handle(Speech("wait until closed"), 0.0)
    wait_for(lambda: len(said()) == 6)
    assert not capsys.readouterr().err


@pytest.mark.parametrize("command", [[], ["/no/such/voice"], [sys.executable, "-Sc", "1/0"]])
def test_a_missing_or_broken_voice_costs_one_line(command, capsys):
    speaker = Speaker("en", command)
    speaker.start(0.0)
    for _ in range(3):
        speaker.handle(Speech("Hello"), 0.0)
    wait_for(lambda: speaker._complained and not (command and speaker._ordinary))
    speaker.close(0.0)
    assert capsys.readouterr().err.count("\n") == 1


@pytest.mark.parametrize("language", ["en", "es", "--help"])
def test_espeak_really_speaks_text_that_looks_like_an_option(language, tmp_path):
    require(shutil.which("espeak-ng") and sys.platform == "linux", "espeak-ng")
    sound = tmp_path / "said.wav"
    speaker = Speaker(language, [*voice_command(language), "-w", str(sound)])
    speaker.start(0.0)
    speaker.handle(Speech("--version, por favor, señor"), 0.0)
    wait_for(lambda: sound.exists() and speaker._voice is None and sound.stat().st_size > 40_000)
    speaker.close(0.0)
    with wave.open(str(sound)) as heard:
        assert 1 < heard.getnframes() / heard.getframerate() < 10
