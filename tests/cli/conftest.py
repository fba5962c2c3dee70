import inspect
import json

import pytest
from click.testing import CliRunner

from dpfstore.cli import main

STAFF = "name,manager\nceo,\ncto,ceo\ncfo,ceo\ndev,cto\n"


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run a command in an empty folder, and check its exit code. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)
    # Click 8.1 mixes the two streams unless told not to.
    apart = {"mix_stderr": False} if "mix_stderr" in inspect.signature(CliRunner).parameters else {}

    def run(*args, input=None, code=0, charset="utf-8"):
        result = CliRunner(charset=charset, **apart).invoke(main, args, input=input, catch_exceptions=False)
        assert result.exit_code == code, result.stderr
        return result

    return run


@pytest.fixture
def ask(run):
    return lambda *args, **options: json.loads(run(*args, "--json", **options).stdout)


@pytest.fixture
def org(run):
    run("import", "org.db", "-", input=STAFF)
    return "org.db"
