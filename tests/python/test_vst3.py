"""The built VST3, played in DawDreamer."""

import mido
import numpy as np
import pytest
from conftest import shared_data
from daw import RATE, Daw, between, level_at, pan, preset


def test_it_plays_every_note_of_the_morning_prayer_and_then_falls_silent():
    path = shared_data("midi/tchaikovsky-op39-1-morning-prayer.mid")
    piece = mido.MidiFile(path)
    daw = Daw()
    daw.plugin.load_midi(str(path))
    audio = daw.render(piece.length + 6)
    assert np.isfinite(audio).all() and abs(audio).max() <= 1

    seconds, notes = 0, 0
    for message in piece:
        seconds += message.time
        if message.type == "note_on" and message.velocity > 0:
            notes += 1
            frequency_hz = 440 * 2 ** ((message.note - 69) / 12)
            assert level_at(between(audio, seconds + 0.02, seconds + 0.17), frequency_hz) > 0.003, seconds
    assert notes > 100
    assert abs(audio[:, -RATE:]).max() < 1e-5


@pytest.mark.parametrize("bpm", [90, 174])
def test_generations_follow_the_tempo(bpm, tmp_path):
    params = {"l1.organism": "elementary", "l1.imprint": 1, "l1.glide": 0}
    patch = preset("Sine", {**params, "l1.elementary.rule": 51, "l1.elementary.start": "drawn"})
    patch["drawn"] = {"l1": {"row": "11111111"}}
    step_s = 15 / bpm
    audio = Daw(bpm).load(patch, tmp_path).render(31.5 * step_s, keys=[108])

    loud = np.flatnonzero(abs(audio[0]) > 1e-4)
    starts_s = loud[np.diff(loud, prepend=-RATE) > 100] / RATE
    assert starts_s == pytest.approx(2 * step_s * np.arange(16), abs=0.0015)


@pytest.mark.parametrize("manual", ["Manual", "L1 Manual", "L1 Pan Manual"])
def test_automating_manual_takes_a_routed_parameter_over(manual, tmp_path):
    patch = preset("Sine", {"l1.organism": "elementary", "l1.pan": 0.8})
    patch["routes"] = [{"destination": "l1.pan", "measure": "hamming", "low": -1, "high": -0.2}]
    daw = Daw().load(patch, tmp_path)
    daw.plugin.set_automation(daw.index(manual), np.repeat([0.0, 1.0], 2 * RATE))
    audio = daw.render(4, keys=[81])

    pans = [pan(between(audio, step / 8 + 0.06, (step + 1) / 8)) for step in range(32)]
    assert max(pans[:16]) < -0.19 and np.ptp(pans[:16]) > 0.2
    assert pans[16:] == pytest.approx([0.8] * 16, abs=0.001)


def test_a_saved_state_sounds_the_same_in_a_new_instance(tmp_path):
    patch = preset("Init", {"l1.elementary.start": "drawn"})
    patch["drawn"] = {"l1": {"row": "1101000110"}}
    patch["routes"][0] = {"destination": "l1.pitch", "measure": "dice", "low": 0, "high": 12}
    first = Daw().load(patch, tmp_path)
    first.plugin.set_parameter(first.index("L1 Stretch"), 0.53)
    expected = first.render(2, keys=[48, 64])
    first.plugin.save_state(str(tmp_path / "state"))

    second = Daw()
    assert abs(second.render(2, keys=[48, 64]) - expected).max() > 0.03
    second.plugin.load_state(str(tmp_path / "state"))
    assert abs(second.render(2, keys=[48, 64]) - expected).max() < 10 ** (-90 / 20)


def test_a_track_at_the_sidechain_kills_its_partial_and_is_not_heard(tmp_path):
    def render(track):
        daw = Daw().load(preset("Saw", {"l1.input": -1}), tmp_path)
        source = daw.engine.make_playback_processor("track", np.stack([track, track]).astype(np.float32))
        daw.engine.load_graph([(source, []), (daw.plugin, ["track"])])
        return between(daw.render(1, keys=[57]), 0.5, 1)

    sine = 0.25 * np.sin(2 * np.pi * 900 * np.arange(RATE) / RATE)
    plain, harmed = render(0 * sine), render(sine)
    assert level_at(harmed, 880) < level_at(plain, 880) / 30
    assert level_at(harmed, 220) == pytest.approx(level_at(plain, 220), rel=0.05)
    assert level_at(harmed, 900) < 1e-4
