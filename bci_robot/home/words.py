"""The dialogue's wording in the home's language."""

import difflib
from collections.abc import Mapping
from string import Template

from bci_robot.config.paths import shipped
from bci_robot.config.strict_model import StrictModel
from bci_robot.config.yaml_files import read_yaml
from bci_robot.runtime.errors import BciRobotError


class _Catalogue(StrictModel):
    words: dict[str, str]
    letters: str
    phrases: tuple[str, ...]
    vocabulary: str


class Words:
    """A language that is not shipped starts from English, and `overrides` translate it."""

    def __init__(self, language: str = "en", overrides: Mapping[str, str] | None = None) -> None:
        files = {path.stem: path for path in shipped("stimulus", "words").glob("*.yaml")}
        file = files.get(language.casefold().replace("_", "-").partition("-")[0], files["en"])
        catalogue = read_yaml(file).validate(_Catalogue)
        own = dict(overrides or {})
        self.letters = own.pop("letters", catalogue.letters)
        self.vocabulary = tuple(own.pop("vocabulary", catalogue.vocabulary).split())
        self.phrases = catalogue.phrases
        for key in own.keys() - catalogue.words.keys():
            nearest = difflib.get_close_matches(key, catalogue.words, n=1, cutoff=0)[0]
            raise BciRobotError(
                f"The home file's words have no key {key!r}. Did you mean {nearest!r}?"
            )
        self._texts = catalogue.words | own

    def __contains__(self, key: str) -> bool:
        return key in self._texts

    def __call__(self, key: str, **values: str) -> str:
        return Template(self._texts[key]).safe_substitute(values)
