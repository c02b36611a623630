"""Every file the server will ever send. A request picks a name; it never supplies a path."""

from pathlib import Path
from typing import Any

from bci_robot.config.paths import shipped
from bci_robot.messages.pictures import SEEN_PICTURE

_IMAGE_TYPES = {
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".jpeg": "image/jpeg",
    ".webp": "image/webp",
    ".gif": "image/gif",
}
CONTENT_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", **_IMAGE_TYPES}


class Files:
    """`shipped` is open to all; `private` (photos, reports) and `scene` need the token."""

    def __init__(self, scene: dict[str, Any]) -> None:
        self.scene = scene
        self.words: dict[str, Any] = {}
        """The shipped ones, open to all, so that a page with no token can say what is wrong."""
        page = shipped("stimulus", "page")
        self.shipped = {
            path.relative_to(page).as_posix(): path
            for path in page.rglob("*")
            if path.suffix in CONTENT_TYPES
        }
        self.private: dict[str, Path] = {}
        self.pictures: dict[str, bytes] = {}
        """The robot's, as JPEG, by private name. They are never written to disk."""
        self._picture_addresses: dict[str, str] = {}
        self._addresses: dict[str, str] = {}
        for path in shipped("stimulus", "icons").glob("*.svg"):
            self.shipped[f"icons/{path.name}"] = path
            self._addresses[path.stem] = f"icons/{path.name}"
        self.shipped_icons = sorted(self._addresses)

    def add_photo(self, path: str) -> str:
        """Serve one of the home's photos. Returns its address."""
        if path not in self._addresses and Path(path).suffix.lower() in _IMAGE_TYPES:
            name = f"photo/{sum(each.startswith('photo/') for each in list(self.private))}"
            self.private[name] = Path(path)
            self._addresses[path] = f"private/{name}"
        return self.icon_address(path)

    def hold_pictures(self, pictures: dict[str, tuple[str, bytes]]) -> None:
        """For each icon, a name and a JPEG. They replace those that were held."""
        self.pictures = {f"seen/{name}": content for name, content in pictures.values()}
        self._picture_addresses = {
            icon: f"private/seen/{name}" for icon, (name, _) in pictures.items()
        }

    def icon_address(self, icon: str) -> str:
        """Where a page finds a shipped icon or one of the home's photos; "" for anything else."""
        if icon.startswith(SEEN_PICTURE):
            return self._picture_addresses.get(icon, self._addresses["object"])
        return self._addresses.get(icon, "")

    def report_address(self, paradigm: str, path: str) -> str:
        if Path(path).suffix != ".html":
            return ""
        self.private[f"report/{paradigm}"] = Path(path)
        return f"private/report/{paradigm}"
