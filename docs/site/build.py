"""Build the manual as a site that needs no network: `python docs/site/build.py FOLDER`.

It fails on any warning, on a link or an anchor that leads nowhere, on a page that would load anything
from another host, and on a public name that the reference lacks.
"""

import re
import shutil
import sys
import tempfile
from pathlib import Path

from links import faults_of_site
from reference import missing_from, reference_pages
from sphinx.cmd.build import build_main

HERE = Path(__file__).parent
PROJECT = HERE.parents[1]


def gather(source: Path) -> None:
    """Lay the pages out as in the repository, so that the same links work in both."""
    shutil.copytree(PROJECT / "docs", source / "docs", ignore=shutil.ignore_patterns("site", "__pycache__"))
    for page in [*source.glob("docs/*.md"), Path(shutil.copy(PROJECT / "CONTRIBUTING.md", source))]:
        page.write_text(without_folder_links(page.relative_to(source)), "utf-8")
    for name in ("examples", "benchmarks"):
        shutil.copytree(PROJECT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("LICENSE", "CITATION.cff"):
        shutil.copy(PROJECT / name, source)
    (source / "reference").mkdir()
    references = reference_pages()
    for name, text in references.items():
        (source / "reference" / f"{name}.rst").write_text(text, "utf-8")

    readme = without_folder_links(Path("README.md"))
    listed = re.findall(r"^\| \[.*?\]\((docs/[\w-]+)\.md\)", readme, re.MULTILINE)
    others = sorted(f"docs/{page.stem}" for page in source.glob("docs/*.md"))
    menus = {
        "Manual": dict.fromkeys(listed + others),
        "Reference": [f"reference/{name}" for name in references],
        "Project": ["CONTRIBUTING"],
    }
    for caption, pages in menus.items():
        readme += "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```\n"])
    (source / "index.md").write_text(readme, "utf-8")


def without_folder_links(page: Path) -> str:
    """A site has no listings of folders, so a link to one becomes its text. The README is the index."""

    def mend(link: re.Match[str]) -> str:
        if (PROJECT / page.parent / link[2]).is_dir():
            return link[1]
        return link[0].replace("README.md", "index.md") if "://" not in link[2] else link[0]

    return re.sub(r"\[([^\[\]]+)\]\(([^()\s]+)\)", mend, (PROJECT / page).read_text("utf-8"))


if __name__ == "__main__":
    (site,) = map(Path, sys.argv[1:])
    with tempfile.TemporaryDirectory() as folder:
        gather(source := Path(folder) / "source")
        options = [
            "--quiet",
            "--fail-on-warning",
            "--conf-dir",
            HERE,
            "--doctree-dir",
            Path(folder) / "trees",
        ]
        if status := build_main([*map(str, options), str(source), str(site)]):
            sys.exit(status)
    if faults := faults_of_site(site) + missing_from(site):
        sys.exit("\n".join(faults))
    print(f"Open {site / 'index.html'}")
