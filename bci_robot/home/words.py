"""The dialogue's and the page's wording in the home's language."""

import difflib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from string import Template

from pydantic import Field

from bci_robot.config.paths import shipped
from bci_robot.config.strict_model import StrictModel
from bci_robot.config.yaml_files import read_yaml
from bci_robot.runtime.errors import BciRobotError

PAGE = "page."
"""What the keys of a file's `page` part begin with, outside the file."""


class _Catalogue(StrictModel):
    words: dict[str, str]
    letters: str
    phrases: tuple[str, ...]
    vocabulary: str
    page: dict[str, str] = Field({})

    @property
    def texts(self) -> dict[str, str]:
        return self.words | {PAGE + key: text for key, text in self.page.items()}


@cache
def _read(path: Path) -> _Catalogue:
    return read_yaml(path).validate(_Catalogue)


class Words:
    """English stands in for whatever a language lacks, and `overrides` replace single entries."""

    def __init__(self, language: str = "en", overrides: Mapping[str, str] | None = None) -> None:
        files = {path.stem: path for path in shipped("stimulus", "words").glob("*.yaml")}
        file = files.get(language.casefold().replace("_", "-").partition("-")[0], files["en"])
        catalogue = _read(file)
        texts = _read(files["en"]).texts | catalogue.texts
        own = dict(overrides or {})
        self.letters = own.pop("letters", catalogue.letters)
        self.vocabulary = tuple(own.pop("vocabulary", catalogue.vocabulary).split())
        self.phrases = catalogue.phrases
        for key in own.keys() - texts.keys():
            nearest = difflib.get_close_matches(key, texts, n=1, cutoff=0)[0]
            raise BciRobotError(
                f"The home file's words have no key {key!r}. Did you mean {nearest!r}?"
            )
        self._texts, self._own = texts | own, own.keys()

    def __contains__(self, key: str) -> bool:
        return key in self._texts

    def __call__(self, key: str, **values: str) -> str:
        return Template(self._texts[key]).safe_substitute(values)

    def closest(self, key: str, detail: str) -> str:
        """The words for `key.detail`, unless there are none or the home words only `key` itself."""
        exact = f"{key}.{detail}"
        is_closer = exact in self._own or (exact in self._texts and key not in self._own)
        return self(exact if is_closer else key)

    def of_page(self) -> dict[str, str]:
        """The page's own, which it fills in itself."""
        own = (key for key in self._texts if key.startswith(PAGE))
        return {key.removeprefix(PAGE): self._texts[key] for key in own}
