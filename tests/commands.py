"""Running the command in this process, and in a folder of the test's own."""

import pytest
from typer.testing import CliRunner

from congest.cli import build_app


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def invoke(*arguments, status=0):
    words = [str(argument) for argument in arguments]
    result = CliRunner().invoke(build_app(words), words, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result
