"""The commands in docs/recipes.md do what their headings say."""

import os
import re
import subprocess

import numpy as np
import pytest
import soundfile
from conftest import ROOT, TARGET

RATE = 48_000
G4_HZ = 392.0


@pytest.fixture(scope="module")
def rendered(tmp_path_factory):
    folder, time_s = tmp_path_factory.mktemp("recipes"), np.arange(4 * RATE) / RATE
    soundfile.write(folder / "vocal.wav", 0.2 * np.sin(2 * np.pi * G4_HZ * time_s) * (time_s > 2), RATE)
    note = sum(np.sin(2 * np.pi * 220 * n * time_s[:RATE]) / n for n in range(1, 12))
    soundfile.write(folder / "sample.wav", 0.3 * note, RATE)
    script = "".join(re.findall(r"```sh\n(.*?)```", (ROOT / "docs/recipes.md").read_text("utf-8"), re.DOTALL))
    path = os.pathsep.join([str(TARGET.resolve() / "release"), os.environ["PATH"]])
    subprocess.run(["bash", "-e", "-c", script], cwd=folder, env={**os.environ, "PATH": path}, check=True)
    return lambda name: soundfile.read(folder / name)[0]


def sixteenths_db(audio, first, count):
    steps = audio[first * RATE // 8 : (first + count) * RATE // 8].reshape(count, -1)
    return 10 * np.log10((steps**2).mean(axis=1))


def test_the_pulse_has_gaps_that_repeat_in_each_bar_and_manual_closes_those_of_a_patch(rendered):
    first, second = (sixteenths_db(rendered("pulse.wav"), start, 16) for start in (0, 16))
    assert np.ptp(second) > 15 and np.corrcoef(first, second)[0, 1] > 0.95
    assert np.ptp(sixteenths_db(rendered("calm.wav"), 16, 16)) < 6


def test_the_pad_ducks_at_the_vocals_pitch(rendered):
    def level_db(start_s):
        second = rendered("ducked.wav")[round(start_s * RATE) :][:RATE]
        spectrum = np.fft.rfft(second * np.hanning(RATE)[:, None], axis=0)
        return 20 * np.log10(np.linalg.norm(spectrum[380:404]))

    assert level_db(3.0) < level_db(1.0) - 10


def test_the_pad_swells(rendered):
    levels_db = sixteenths_db(rendered("pad.wav"), 0, 8)
    assert levels_db[0] < levels_db[4:].mean() - 6


@pytest.mark.parametrize(("name", "second"), [("pad.wav", 7), ("arpeggio.wav", 3), ("garden.wav", 15)])
def test_it_still_plays_in_its_last_second(rendered, name, second):
    assert sixteenths_db(rendered(name), 8 * second, 8).max() > -30
