"""All of the page's words stand in one file per language."""

import re
import shutil

import pytest
import yaml

from bci_robot.config.paths import shipped
from bci_robot.home import words as wording
from bci_robot.home.words import Words

PAGE = shipped("stimulus", "page")
SCRIPTS = {
    path.relative_to(PAGE).as_posix(): re.sub(
        r"/\*.*?\*/|(?:^|\s)//[^\n]*", "", path.read_text(encoding="utf-8"), flags=re.S
    )
    for path in PAGE.rglob("*.js")
}


def file_of(language):
    text = shipped("stimulus", "words", f"{language}.yaml").read_text(encoding="utf-8")
    return yaml.load(text, yaml.BaseLoader)


def words_in(script):
    """The strings that read as a phrase, or as a label that is not the name of a message or key."""
    before_name = r"\b(?:on|onNew|get|has|delete|send|say)\(|type:|===|!==|causes ="
    script = re.sub(rf'(?:{before_name})\s*(?:\[[^\]]*\]|"\w+")', "", script)
    script = re.sub(r'h\("(?:code|kbd)", [^)]*\)', "", script)
    strings = re.findall(r'"([^"\n]*)"', script)
    strings += [re.sub(r"\$\{[^}]*\}+", "0", each) for each in re.findall(r"`([^`]*)`", script)]
    phrase = (
        r"(?<![\w.-])[A-Za-z]{2,}[,.:]? [a-z]{2,}|\b0 [a-z]{4,}|^(?!Hz)[A-Z][a-z]+[.…:]?(?: |$)"
    )
    return [each for each in strings if re.search(phrase, each)]


@pytest.mark.parametrize("part", ["words", "page"])
def test_both_languages_have_the_same_keys_and_the_same_blanks(part):
    english, spanish = (
        {key: set(re.findall(r"\$\w+", text)) for key, text in file_of(language)[part].items()}
        for language in ("en", "es")
    )
    assert english == spanish


def test_no_words_are_left_in_the_scripts():
    assert words_in('h("b", "Cancel", `${n} frames lost`, "no signal", say("a.b"), "li.idle")') == [
        *("Cancel", "no signal", "0 frames lost")
    ]
    left = {name: found for name, script in SCRIPTS.items() if (found := words_in(script))}
    assert left == {}


def test_every_key_that_a_script_names_has_words():
    named = {key for each in SCRIPTS.values() for key in re.findall(r'\bsay\(\s*"([^"]+)"', each)}
    assert len(named) > 100 and named - file_of("en")["page"].keys() == set()


def test_a_language_with_no_page_part_gets_english_and_overrides_win(tmp_path, monkeypatch):
    shutil.copy(shipped("stimulus", "words", "en.yaml"), tmp_path)
    french = {"words": {"cell.stop": "Arrêt"}, "letters": "AB", "phrases": [], "vocabulary": "oui"}
    (tmp_path / "fr.yaml").write_text(yaml.safe_dump(french))
    monkeypatch.setattr(wording, "shipped", lambda *_: tmp_path)
    words = Words("fr", {"page.alarm.title": "À l'aide", "cell.yes": "Oui"})
    assert [words(f"cell.{each}") for each in ("stop", "yes", "no")] == ["Arrêt", "Oui", "No"]
    assert [words.of_page()[key] for key in ("alarm.title", "bar.stop")] == ["À l'aide", "Stop"]
