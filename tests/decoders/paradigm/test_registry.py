"""Adding a paradigm takes its own folder and one line of the registry."""

import ast
import json
import re

import pytest

from bci_robot.cli import main
from bci_robot.config.paradigms import COMPOSITIONS, PARADIGMS, Composition
from bci_robot.config.paths import shipped
from bci_robot.config.settings import Settings
from bci_robot.decoders.paradigm.lookup import all_paradigms
from bci_robot.home.words import Words

SOURCE = shipped("stimulus").parent / "bci_robot"
PAGE = shipped("stimulus", "page")
MAY_NAME = {
    "config/paradigms.py": {*PARADIGMS, *COMPOSITIONS},
    # The public API: released class names, and the default of Question.paradigm.
    "estimators.py": set(PARADIGMS),
    "messages/stimulus.py": {"p300"},
    # The section of the report on flashes cuts its epochs as the decoder does.
    "evaluation/report_signals.py": {"p300"},
    # The published experiments, each of which is about one paradigm.
    "cli/trials.py": {"ssvep"},
    "cli/electrodes.py": {"ssvep"},
    "evaluation/ssvep_report.py": {"ssvep"},
    "evaluation/electrode_advice.py": {"ssvep"},
    "cli/train.py": {"imagery"},
    "stack/training.py": {"imagery"},
    "training/": {"imagery"},
    **{f"decoders/{name}/": {name} for name in PARADIGMS},
}


def named_in(source):
    """The paradigms that code imports from, or holds the name of. Prose does not count."""
    words = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            words.update((node.module or "").split("."), (each.name for each in node.names))
        elif isinstance(node, ast.Import):
            words.update(part for each in node.names for part in each.name.split("."))
        elif isinstance(node, ast.Constant) and re.fullmatch(r"[\w.:]+", str(node.value)):
            words.update(re.split("[.:]", str(node.value)))
    return words & {*PARADIGMS, *COMPOSITIONS}


def test_only_its_own_folder_and_the_registry_name_a_paradigm():
    assert named_in("from a.ssvep.b import c\nif d == 'p300': 'about imagery'") == {"ssvep", "p300"}
    strays = {}
    for path in SOURCE.rglob("*.py"):
        name = path.relative_to(SOURCE).as_posix()
        allowed = [names for start, names in MAY_NAME.items() if name.startswith(start)]
        if found := named_in(path.read_text("utf-8")).difference(*allowed):
            strays[name] = found
    assert strays == {}


def test_the_page_has_a_view_for_each_paradigm_and_names_none():
    views = re.findall(r"export \{ (\w+) \}", (PAGE / "stimuli" / "index.js").read_text("utf-8"))
    for paradigm in all_paradigms():
        assert paradigm.stimulus in views
        way = paradigm.way(Settings())
        assert f"page.answer.{way}" in Words() and f"page.marked.{way}" in Words()
    named = re.compile("|".join(f'"{name}"' for name in PARADIGMS))
    scripts = [path for path in PAGE.rglob("*.js") if not {"training", "stimuli"} & {*path.parts}]
    assert [path.name for path in scripts if named.search(path.read_text("utf-8"))] == []


@pytest.mark.parametrize("choice", ["hum", "button", "both"])
def test_a_paradigm_from_elsewhere_runs_an_errand(choice, monkeypatch, capsys):
    for name in {"hum", "button"} if choice == "both" else {choice}:
        monkeypatch.setitem(PARADIGMS, name, f"tests.decoders.paradigm.{name}")
    monkeypatch.setitem(COMPOSITIONS, "both", Composition("hum", {"confirm": "button"}))
    demo = ["demo", "--headless", "--no-ros", "--json", "--ask", "kitchen"]
    assert main([*demo, "--paradigm", choice]) == 0
    out, err = capsys.readouterr()
    assert [task["outcome"] for task in json.loads(out)["tasks"]] == ["succeeded"]
    assert ("Calibrated hum" in err) == (choice != "button")
