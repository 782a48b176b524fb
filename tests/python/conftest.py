"""Tests against other programs. `cargo xtask test` builds what they need and runs them."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))


def cytophone(*args):
    command = [TARGET / "release" / "cytophone", *map(str, args)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def set_options(params):
    return [f"--set={name}={value}" for name, value in params.items()]


def trace(generations, params, *options):
    text = cytophone("trace", "--generations", generations, *set_options(params), *options)
    return [json.loads(line) for line in text.splitlines()]


def shared_data(name):
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"../shared/data/{name} is absent")
    return path


@pytest.fixture(scope="session", autouse=True)
def screen(tmp_path_factory):
    """A virtual screen with a window manager. DawDreamer opens the editor even to load state."""
    if sys.platform != "linux":
        yield
        return
    # The standalone would otherwise open and change the user's own settings.
    os.environ["XDG_DATA_HOME"] = str(tmp_path_factory.mktemp("data"))
    xvfb = subprocess.Popen(
        ["Xvfb", "-displayfd", "1", "-screen", "0", "1600x1000x24"], stdout=subprocess.PIPE
    )
    os.environ["DISPLAY"] = f":{int(xvfb.stdout.readline())}"
    manager = subprocess.Popen(["openbox"], stderr=subprocess.DEVNULL)
    time.sleep(1)
    yield
    for process in (manager, xvfb):
        process.terminate()
        process.wait()
