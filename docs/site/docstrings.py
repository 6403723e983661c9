"""From the project's plain docstrings to the markup that Sphinx reads."""

import inspect
import re

_ARGUMENT = r"^([a-z_]+(?:, [a-z_]+)*): "


def as_restructured_text(lines: list[str]) -> list[str]:
    """Docstrings are plain text with `code`, and with paragraphs of "name: meaning" for the arguments."""
    paragraphs = []
    for paragraph in re.split(r"\n\s*\n", "\n".join(lines)):
        paragraph = "".join(_inline(part) for part in re.split(r"(`[^`]+`)", paragraph))
        if paragraph.startswith("Args:\n"):
            paragraph = inspect.cleandoc(paragraph).removeprefix("Args:\n")
        if re.match(_ARGUMENT, paragraph):
            paragraph = re.sub(r"\n +", " ", paragraph)
            paragraph = re.sub(_ARGUMENT, r"``\1``\n    ", paragraph, flags=re.MULTILINE)
        paragraphs.append(paragraph)
    return [*"\n\n".join(paragraphs).splitlines(), ""]


def _inline(text: str) -> str:
    if not text.startswith("`"):
        return re.sub(r"([*|\\]|_\b)", r"\\\1", text)
    if page := re.fullmatch(r"`(docs/[\w-]+)\.md`", text):
        return f"\\ :doc:`/{page[1]}`\\ "
    return f"\\ `{text}`\\ "
