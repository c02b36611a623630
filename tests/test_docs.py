"""The manual is true of the code. `python -m tests.test_docs` renews the reference's tables."""

import argparse
import re
import shutil
import subprocess
import sys

import pytest
from pydantic import BaseModel

import bci_robot
from bci_robot import estimators
from bci_robot.cli import COMMANDS, build_parser
from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed, public_names
from bci_robot.recordings.export import write_recording
from bci_robot.sim.person.calibrating import simulated_calibration
from tests.support import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("hardware/*.md")])
REFERENCE = ROOT / "docs" / "reference" / "commands.md"
EXAMPLES = {
    f"{page.stem}-{number}": code
    for page in PAGES
    for number, code in enumerate(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.S))
}


def flags_of(parser):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                yield name
                yield from flags_of(inner)
        else:
            yield from action.option_strings[-1:]


def commands_table():
    rows = ["| command | does | takes |", "|---|---|---|"]
    for name, summary in COMMANDS.items():
        parser = build_parser(name)._actions[-1].choices[name]
        words = sorted(set(flags_of(parser)) - {"--help"}, key=lambda w: (w[0] == "-", w))
        takes = " ".join(f"`{word}`" for word in words)
        rows.append(f"| `{name}` | {summary[0].upper()}{summary[1:]} | {takes} |")
    return "\n".join(rows)


def setting_rows(section, prefix=""):
    for name, field in type(section).model_fields.items():
        value = getattr(section, name)
        if isinstance(value, BaseModel):
            yield from setting_rows(value, f"{name}.")
        elif prefix + name in public_names():
            choices = [c for c in getattr(field.annotation, "__args__", ()) if isinstance(c, str)]
            listed = f": {', '.join(filter(None, choices))}" if choices else ""
            shown = ", ".join(map(str, value)) if isinstance(value, tuple) else str(value).lower()
            yield f"| `{prefix}{name}` | {shown} | {field.description}{listed} |"


def renewed_reference():
    settings = "\n".join(
        ["| setting | default | meaning |", "|---|---|---|", *setting_rows(Settings())]
    )
    text = REFERENCE.read_text("utf-8")
    for head, table in (("command", commands_table()), ("setting", settings)):
        text = re.sub(rf"^\| {head} \|.*?(?=\n\n)", lambda _, t=table: t, text, flags=re.S | re.M)
    return text


def test_the_reference_lists_todays_commands_and_settings():
    assert REFERENCE.read_text("utf-8") == renewed_reference(), "run python -m tests.test_docs"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@pytest.fixture(scope="module")
def person(tmp_path_factory):
    folder = tmp_path_factory.mktemp("person")
    for seed, name in enumerate(["train_raw.fif", "test_raw.fif"]):
        settings = changed(Settings(), {"simulation.seed": seed, "simulation.rate_hz": 128})
        write_recording(simulated_calibration("p300", settings), folder / name)
    return folder


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_runs_on_public_names_alone(name, person, tmp_path, monkeypatch, capsys):
    assert set(re.findall(r"from (bci_robot\S*)", EXAMPLES[name])) <= {
        "bci_robot",
        estimators.__name__,
    }
    shutil.copytree(person, tmp_path / "person")
    monkeypatch.chdir(tmp_path / "person")
    exec(EXAMPLES[name], {"__name__": "example"})
    assert capsys.readouterr().out.strip()


@pytest.mark.parametrize("module", [bci_robot, estimators])
def test_every_public_name_exists_and_is_documented(module):
    documented = (ROOT / "docs" / "reference" / "python.md").read_text("utf-8")
    assert dir(module) == module.__all__
    for name in module.__all__:
        assert getattr(module, name).__name__ == name
        assert re.search(rf"`{name}\b", documented), name


def test_help_imports_nothing_heavy():
    script = "import sys; from bci_robot.cli import main; main([]); print(*sys.modules)"
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "bci_robot.cli" in printed.split()
    assert not {"numpy", "pydantic", "rclpy"} & set(printed.split())


if __name__ == "__main__":
    REFERENCE.write_text(renewed_reference(), "utf-8")
