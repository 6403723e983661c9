"""Sphinx's settings. Nothing here may need the network, so there is no intersphinx and no MathJax."""

from typing import Any

from docstrings import as_restructured_text
from docutils import nodes
from reference import entry_for
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx

import congest

project = html_title = "congest"
version = release = congest.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc"]

myst_heading_anchors = 4
highlight_language = "none"
smartquotes = False

add_module_names = False
autodoc_default_options = {"members": True, "undoc-members": True}
autodoc_member_order = "bysource"
maximum_signature_line_length = 90
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_copy_source = html_show_copyright = html_show_sphinx = False
html_show_search_summary = False  # It fetches pages, which a browser refuses to do from a folder.


def _convert(app: Sphinx, what: str, name: str, value: Any, options: Any, lines: list[str]) -> None:
    lines[:] = as_restructured_text(lines)


def _shorten_defaults(app: Sphinx, *details: Any) -> tuple[str | None, str | None]:
    """attrs shows a default that is made anew each time as NOTHING, and a profile with all its numbers."""
    *_, arguments, returns = details
    if arguments:
        arguments = arguments.replace("= NOTHING", "= ...").replace(repr(congest.Profile()), "'practical'")
    return arguments, returns


def _link_names(app: Sphinx, page: nodes.document) -> None:
    """Lead from each public name in the text to its entry in the reference."""
    is_list_of_names = app.env.docname in ("docs/api", "docs/protocols")
    for code in list(page.findall(nodes.literal)):
        is_row_heading = isinstance(cell := code.parent.parent, nodes.entry) and cell.parent[0] is cell
        name = entry_for(code.astext(), trust_plain_words=is_list_of_names and is_row_heading)
        if name and isinstance(code.parent, nodes.paragraph):
            code.replace_self(
                pending_xref("", code.deepcopy(), refdomain="py", reftype="obj", reftarget=name)
            )


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-signature", _shorten_defaults)
    app.connect("doctree-read", _link_names)
    app.connect("autodoc-process-docstring", _convert)
