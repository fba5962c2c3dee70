"""What only a real process shows: pipes, terminals and imports."""

import contextlib
import os
import subprocess
import sys
from pathlib import Path

import pytest

import dpfstore

PROGRAM = [sys.executable, "-m", "dpfstore"]
ENVIRONMENT = {
    **os.environ,
    "PYTHONPATH": str(Path(dpfstore.__file__).parents[1]),
    "PYTHONWARNINGS": "ignore",
}


def on_a_terminal(*args):
    pty = pytest.importorskip("pty")
    screen, terminal = pty.openpty()
    with subprocess.Popen([*PROGRAM, *args], stdout=terminal, stderr=terminal, env=ENVIRONMENT) as process:
        os.close(terminal)
        shown = b""
        with contextlib.suppress(OSError):  # That is how Linux reports the end.
            while block := os.read(screen, 4096):
                shown += block
    os.close(screen)
    assert process.returncode == 0, shown
    return shown.decode()


def test_library_loads_nothing_that_only_the_command_line_needs():
    code = "import sys, dpfstore, dpfstore.formats; print(*{'click', 'python_calamine'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], env=ENVIRONMENT).strip() == b""


@pytest.mark.parametrize("command", ["export", "tree"])
def test_closed_pipe_is_quiet(command, org):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*PROGRAM, command, org], stdout=writer, stderr=subprocess.PIPE, env=ENVIRONMENT)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")


def test_terminal_gets_a_progress_bar_and_no_control_characters_from_keys(tmp_path):
    (file := tmp_path / "a.csv").write_text("id,parent\na\x1b[2J,\n")
    assert "100%" in on_a_terminal("import", tmp_path / "a.db", file)
    assert "a\\x1b[2J" in on_a_terminal("export", tmp_path / "a.db")
