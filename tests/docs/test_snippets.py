"""The code and the commands in the manual run as written."""

import pytest
from commands import _in_an_empty_folder  # noqa: F401
from snippets import PAGES, Reader, blocks

WITH_SNIPPETS = [page for page in PAGES if "```" in page.read_text("utf-8")]


@pytest.mark.parametrize("page", WITH_SNIPPETS, ids=lambda page: page.name)
def test_a_reader_can_follow_the_page(page):
    text = page.read_text("utf-8")
    assert 2 * len(list(blocks(text))) == sum(line.lstrip().startswith("```") for line in text.splitlines())
    Reader().follow(text)


@pytest.mark.parametrize(
    ("language", "code", "complaint"),
    [
        ("python", "print(2)  # prints 1", "printed"),
        ("python", "print(2)", "printed"),
        ("py", "print(2)", "no test knows"),
        ("", "congest list", "name the language"),
        ("sh", "congest list  # prints nonsense", "elect_leader"),
        ("sh", "congest info nowhere:9", "nowhere"),
        ("sh", "python nowhere.py", "nowhere.py"),
        ("sh", "false | cat", "false"),
        ("sh", "congest sssp path:9 --nonsense  # not tested: it is slow", "nonsense"),
        ("sh", "#!/bin/bash\nsrun congest sssp path:9 --nonsense", "nonsense"),
        ("sh", "pip install '.[mpi,nonsense]'", "nonsense"),
        ("sh", "make bench", "does not run"),
    ],
)
def test_a_wrong_snippet_is_noticed(language, code, complaint):
    with pytest.raises(Exception, match=complaint):
        Reader().follow(f"```{language}\n{code}\n```\n")
