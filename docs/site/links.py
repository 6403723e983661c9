"""Check a built site's links from its files alone."""

import re
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit


class _Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors: set[str | None] = set()
        self.links: list[tuple[str, bool]] = []
        """Each address, and whether the browser loads it without a click."""
        text = path.read_text("utf-8")
        if path.suffix == ".css":
            self.links = [
                (link, True) for link in re.findall(r"""(?:url\(|@import(?= *["'])) *["']?([^"')]+)""", text)
            ]
        else:
            self.feed(text)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.anchors.add(dict(attrs).get("id"))
        self.links += [(value, tag != "a") for name, value in attrs if value and name in ("href", "src")]


def faults_of_site(site: Path) -> list[str]:
    """Name each link that leads nowhere, and each thing that a page would load from another host."""
    site = site.resolve()
    pages = {path: _Page(path) for path in sorted(site.rglob("*")) if path.suffix in (".html", ".css")}
    faults = []
    for path, page in pages.items():
        for link, is_loaded in page.links:
            scheme, host, file, _, anchor = urlsplit(link)
            target = (path.parent / unquote(file)).resolve() if file else path
            if scheme or host:
                fault = "is on another host" if host and is_loaded else None
            elif not target.is_file():
                fault = "is no file"
            else:
                is_missing = anchor and target in pages and unquote(anchor) not in pages[target].anchors
                fault = "has no such anchor" if is_missing else None
            if fault:
                faults.append(f"{path.relative_to(site)}: {link} {fault}")
    return faults
