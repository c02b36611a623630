"""`study run`, with an ideal screen and simulated time in place of the page."""

from bci_robot.cli import main
from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.messages.setup import SetupAction
from bci_robot.messages.study import StudyCue
from bci_robot.setup.profiles import Profile
from bci_robot.stack.demo import with_models
from bci_robot.stack.in_process import make_loop
from bci_robot.study.progress import study_sessions
from tests.support import Tap

STUDY = """
name: s
participants: [bo, ana]
settings: {simulation.strength: 3}
conditions: {quick: {caution: quick}, careful: {caution: careful}}
errands: ["kitchen:no", "bedroom:no"]
"""
HURRIED = {"stimulus.timing": "virtual", "simulation.unpaced": True, "page.serve": False}


def test_an_interrupted_run_goes_on_and_only_its_first_block_needs_the_set_up(
    tmp_path, monkeypatch, capsys
):
    (tmp_path / "s.yaml").write_text(STUDY)
    profile, cautions = Profile.of("ana").wearing("simulated"), []
    with_models(Settings(simulation={"strength": 3}), profile.folder)

    def run_stack(settings, over_ros):
        cautions.append(settings.caution)
        tap = Tap(StudyCue)
        with make_loop(changed(settings, HURRIED), extra=[tap]) as loop:
            loop.run(1)
            assert bool(tap.of(StudyCue)) == (len(cautions) == 3)
            loop.publish(SetupAction("use"))
            loop.run(600, lambda: len(cautions) == 1 and any(c.step == 2 for c in tap.of(StudyCue)))

    monkeypatch.setattr("bci_robot.cli.study.run_stack", run_stack)
    run = ["study", "run", str(tmp_path / "s.yaml"), "--participant", "ana", "--no-ros"]
    assert main([*run, "--board", "simulated"]) == 1
    assert "Block 1 was cut short" in capsys.readouterr().err
    assert main([*run, "--board", "simulated"]) == 0
    assert "ana has done 2 of 2 blocks" in capsys.readouterr().out
    assert cautions == ["careful", "careful", "quick"]
    ends = [[each["step"] for each in one.of("cue_end")] for one in study_sessions("s", profile)]
    assert ends == [[1], [2], [1, 2]]
