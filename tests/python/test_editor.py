"""The editor's real window, in DawDreamer and on its own, clicked by xdotool."""

import contextlib
import json
import os
import select
import subprocess
import sys
import time
from itertools import pairwise
from pathlib import Path

import pytest
from conftest import TARGET

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it drives X11")

PREVIOUS_PATCH = (185, 23)
MUTE = (1093, 23)
LOGO = (70, 23)
ZOOM_OPTIONS = {0.75: (60, 53), 1.0: (60, 75), 1.25: (60, 97)}
SETTINGS = (1040, 747)
DRIVER = (660, 360)
USE_DEVICES = (430, 470)


def xdotool(*args):
    command = ["xdotool", *map(str, args)]
    return subprocess.run(command, check=True, capture_output=True, text=True, timeout=30).stdout


def find_window(name):
    """Waits for a window. A search fails if any other window goes away during it, so it tries again."""
    for _ in range(300):
        try:
            return xdotool("search", "--onlyvisible", "--name", name).split()[0]
        except subprocess.CalledProcessError:
            time.sleep(0.1)
    pytest.fail(f"no window called {name} appeared")


def click(window, point, zoom=1.0):
    x, y = (round(zoom * place) for place in point)
    xdotool("mousemove", "--window", window, x, y, "sleep", 0.3, "click", 1)


def has_output(host, seconds):
    return select.select([host.stdout], [], [], seconds)[0]


def close(host, window, presses):
    """Gives the host 30 s to answer, with up to so many presses of Alt+F4."""
    for _ in range(presses):
        # This fails if the window has gone and the host has yet to say so.
        with contextlib.suppress(subprocess.CalledProcessError):
            xdotool("windowactivate", "--sync", window, "key", "alt+F4")
        if has_output(host, 30 / presses):
            return
    pytest.fail("the host hangs")


def start_host():
    script = Path(__file__).with_name("editor_host.py")
    # Each window has new threads, and an arena for each would look like a leak.
    environment = {**os.environ, "MALLOC_ARENA_MAX": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    return subprocess.Popen([sys.executable, script], env=environment, **pipes)


@pytest.fixture(scope="module")
def visit():
    """Opens the editor, clicks some points, closes it and gives the host's report."""
    host = start_host()

    def visit(*points):
        host.stdin.write(b"open\n")
        window = find_window("DawDreamer")
        time.sleep(2 if points else 0.3)
        for point in points:
            click(window, point)
            time.sleep(0.7)
        # DawDreamer can miss a press while it is still opening its window.
        close(host, window, presses=1 if points else 6)
        line = b""
        while not line.startswith(b"report"):
            assert has_output(host, 30), "the host hangs"
            line = host.stdout.readline()
            assert line, "the host has crashed"
        return json.loads(line.removeprefix(b"report"))

    yield visit
    host.kill()
    host.wait()


def test_a_patch_loads_while_the_host_is_not_processing_and_the_host_sees_its_values(visit):
    assert visit()["L1 Partials"] == "127"
    # The list goes round, and ends with Sine and Saw.
    sine = visit(PREVIOUS_PATCH, PREVIOUS_PATCH)
    assert sine["L1 Partials"] == "1" and sine["peak"] == pytest.approx(0.125, abs=0.001)
    muted = visit(MUTE)
    assert muted["Mute"] == "on" and muted["peak"] == 0


@pytest.fixture(scope="module")
def growth(visit):
    """Opens and closes the editor 50 times. Gives how much of a resource the last 30 times took."""
    reports = [visit() for _ in range(50)]
    print([round(report["resident_mb"], 1) for report in reports])

    def growth(resource):
        early, late = (min(report[resource] for report in span) for span in (reports[10:20], reports[40:]))
        return late - early

    return growth


def test_it_opens_and_closes_50_times_without_a_hang_or_a_leak_of_threads_or_memory(growth):
    # With each socket pair that nice-plug leaks (below) goes its queue of 4,096 tasks of 72 bytes.
    frameworks_mb = growth("files") / 2 * 4096 * 72 / 1e6
    assert growth("threads") == 0 and growth("resident_mb") - frameworks_mb <= 3


@pytest.mark.xfail(strict=True, reason="nice-plug 0.4.2 never frees a VST3 view's sockets and queue on Linux")
def test_it_leaks_no_file_descriptors(growth):
    assert growth("files") == 0


def widths_until(window, wanted):
    """Each width that the window has in turn, until it has kept the wanted one for a second."""
    widths, changed = [], time.monotonic()
    while time.monotonic() - changed < (1 if widths[-1:] == [wanted] else 15):
        width = int(xdotool("getwindowgeometry", "--shell", window).split("WIDTH=")[1].split()[0])
        if widths[-1:] != [width]:
            widths, changed = [*widths, width], time.monotonic()
    return widths


def test_each_zoom_resizes_a_juce_hosts_window_once():
    """JUCE puts a plugin's window back if it resizes itself before the host has agreed."""
    host = start_host()
    try:
        host.stdin.write(b"open\n")
        window = find_window("DawDreamer")
        time.sleep(2)
        for old, new in pairwise([1.0, *[0.75, 1.25, 1.0, 1.25, 0.75, 1.0] * 2]):
            xdotool("windowmove", window, 0, 0)
            click(window, LOGO, old)
            time.sleep(0.5)
            click(window, ZOOM_OPTIONS[new], old)
            assert widths_until(window, 1200 * new) in ([1200 * old, 1200 * new], [1200 * new])
    finally:
        host.kill()
        host.wait()


def test_the_standalone_stays_open_without_a_device_only_if_told_to():
    play = [TARGET / "release" / "cytophone", "play"]
    refused = subprocess.run(
        [*play, "--output-device", "no such card"], capture_output=True, text=True, timeout=30
    )
    assert refused.returncode == 1 and "--list-devices" in refused.stderr

    instrument = subprocess.Popen([*play, "--backend", "dummy"])
    try:
        window = find_window("^Cytophone$")
        assert "1200x760" in xdotool("getwindowgeometry", window)
        xdotool("windowactivate", "--sync", window, "key", "alt+F4")
        assert instrument.wait(timeout=30) == 0
    finally:
        instrument.kill()


def test_a_window_made_too_small_for_the_layout_grows_back():
    instrument = subprocess.Popen([TARGET / "release" / "cytophone", "play", "--backend", "dummy"])
    try:
        window = find_window("^Cytophone$")
        time.sleep(2)
        xdotool("windowsize", window, 760, 500, "sleep", 1)
        for _ in range(300):
            if "1200x760" in xdotool("getwindowgeometry", window):
                return
            time.sleep(0.1)
        pytest.fail("the window stayed too small")
    finally:
        instrument.kill()
        instrument.wait()


def wait_until(what, is_done):
    for _ in range(300):
        if is_done():
            return
        time.sleep(0.1)
    pytest.fail(f"waited in vain for {what}")


def test_the_standalone_reopens_as_it_was_left_and_keeps_its_devices_if_others_fail(tmp_path):
    environment = {**os.environ, "XDG_DATA_HOME": str(tmp_path), "JACK_NO_START_SERVER": "1"}
    left, log = tmp_path / "Cytophone" / "standalone.cyto", tmp_path / "log"

    @contextlib.contextmanager
    def instrument(*options):
        command = [TARGET / "release" / "cytophone", "play", "--backend", "dummy", *options]
        with log.open("w") as errors:
            process = subprocess.Popen(command, env=environment, stderr=errors)
        try:
            window = find_window("^Cytophone$")
            time.sleep(2)
            yield window
            xdotool("windowactivate", "--sync", find_window("^Cytophone$"), "key", "alt+F4")
            assert process.wait(timeout=30) == 0
        finally:
            process.kill()

    with instrument("--preset", "Hawk") as window:
        xdotool("windowsize", window, 1100, 700, "sleep", 1.5)
        click(window, (MUTE[0] - 100, MUTE[1]))
        time.sleep(0.5)
    patch = json.loads(left.read_text())
    assert (patch["name"], patch["params"]["mute"]) == ("Hawk", True)

    with instrument() as window:
        wait_until("the saved size", lambda: "1100x700" in xdotool("getwindowgeometry", window))
        xdotool("windowsize", window, 1200, 760, "sleep", 1.5)
        for point in (MUTE, SETTINGS, DRIVER):
            click(window, point)
        # The second driver is JACK, which has no server here. Its form is as tall as this one.
        click(window, (DRIVER[0], DRIVER[1] + 52))
        time.sleep(0.5)
        click(window, USE_DEVICES)
        wait_until("the old devices", lambda: "that you chose did not open" in log.read_text())
        time.sleep(2)
    patch = json.loads(left.read_text())
    assert patch["name"] == "Hawk" and "mute" not in patch["params"]
