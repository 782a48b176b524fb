"""The piece of `cargo xtask demo`, which `cargo xtask test` has played."""

import numpy as np
import soundfile
from conftest import TARGET

BEAT_S = 60 / 124


def test_it_lasts_about_a_minute_builds_to_a_kick_on_each_beat_and_dies_away():
    audio, rate = soundfile.read(TARGET / "demo.wav")
    assert 55 < len(audio) / rate < 75 and 0.85 < abs(audio).max() < 0.9

    def kick_db(beat):
        start = round(beat * BEAT_S * rate)
        mono = audio[start : start + rate // 10].mean(axis=1)
        # The bins are 10 Hz apart.
        return 20 * np.log10(np.linalg.norm(np.fft.rfft(mono * np.hanning(len(mono)))[4:8]))

    assert min(map(kick_db, range(64, 96))) > max(map(kick_db, range(32))) + 12
    assert abs(audio[-rate // 10 :]).max() < 0.003
