"""The routes by which a carer edits the menu."""

import asyncio
from collections.abc import Callable
from pathlib import Path
from typing import Any

from aiohttp import web
from pydantic import ValidationError

from bci_robot.config.strict_model import StrictModel
from bci_robot.display.page.files import Files
from bci_robot.home.home import EXAMPLE_HOME, Home, load_home
from bci_robot.home.menu_edit import EditedIcon, revision_of, save_menu, save_photo
from bci_robot.home.schema import Icon, walk
from bci_robot.home.task_kinds import task_kinds
from bci_robot.runtime.errors import BciRobotError

MAX_UPLOAD_BYTES = 20 * 2**20


class _Edit(StrictModel):
    revision: str
    menu: tuple[EditedIcon, ...]


class MenuEditor:
    """`on_saved` is called on the server's thread."""

    def __init__(self, home: Home, files: Files, on_saved: Callable[[], None]) -> None:
        self._home = home
        self._files = files
        self._on_saved = on_saved
        self._pictures: set[str] = set()
        """Image files that a page may name: the menu's own, and those that it has sent."""
        self._saving = asyncio.Lock()
        self._show(home)

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/menu", self._handler(lambda _: self._describe())),
            web.post("/menu", self._handler(self._save)),
            web.post("/photo", self._handler(self._keep_photo)),
        ]

    def _handler(self, work: Callable[[bytes], Any]) -> Any:
        async def handle(request: web.Request) -> web.Response:
            try:
                content = await request.clone(client_max_size=MAX_UPLOAD_BYTES).read()
                async with self._saving:
                    return web.json_response(await asyncio.to_thread(work, content))
            except web.HTTPRequestEntityTooLarge:
                problem = f"That is over {MAX_UPLOAD_BYTES >> 20} MiB. Choose a smaller photo."
            except BciRobotError as error:
                problem = str(error)
            except (ValidationError, RecursionError):
                problem = "That is no menu, or it has too many icons. Reload the page."
            return web.json_response({"problem": problem})

        return handle

    def _describe(self) -> dict[str, Any]:
        revision = revision_of(self._home.path)
        self._show(home := load_home(self._home.path))
        groups: dict[str, Any] = {
            "places": home.places,
            "objects": home.objects,
            "people": home.people,
            "skills": home.skills,
        }
        return {
            "revision": revision,
            "read_only": home.path.resolve() == EXAMPLE_HOME,
            "menu": [self._listed(icon) for icon in home.menu],
            "icons": self._files.shipped_icons,
            "errands": [
                {"task": task, "target": id_, "label": entry.label}
                for group, entries in groups.items()
                for id_, entry in entries.items()
                for task, kind in task_kinds().items()
                if group in kind.targets and task != "help"
            ],
        }

    def _listed(self, icon: Icon) -> dict[str, Any]:
        shown = icon.model_dump(include={"id", "label", "icon", "say", "task", "target"})
        inner = [self._listed(each) for each in icon.menu]
        return shown | {"address": self._files.icon_address(icon.icon), "menu": inner}

    def _save(self, content: bytes) -> dict[str, Any]:
        edit = _Edit.model_validate_json(content)
        for icon in walk(edit.menu):
            if icon.icon and icon.icon not in {*self._pictures, *self._files.shipped_icons}:
                raise BciRobotError("Choose one of the icons, or send a photo.")
        self._show(save_menu(self._home, edit.menu, edit.revision))
        self._on_saved()
        return self._describe()

    def _keep_photo(self, content: bytes) -> dict[str, str]:
        name = save_photo(self._home, content)
        self._pictures.add(name)
        path = self._home.path.resolve().parent / name
        return {"icon": name, "address": self._files.add_photo(str(path))}

    def _show(self, home: Home) -> None:
        self._home = home
        for icon in walk(home.menu):
            if Path(icon.icon).suffix:
                self._pictures.add(icon.icon)
                self._files.add_photo(icon.icon)
        self._files.scene["menu"] = [
            {"id": icon.id, "label": icon.label, "icon": self._files.icon_address(icon.icon)}
            for icon in walk(home.menu)
        ]
