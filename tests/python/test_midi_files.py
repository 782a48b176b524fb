"""Every public MIDI file, as mido reads it."""

import re

import mido
import numpy as np
import pytest
import soundfile
from conftest import cytophone, shared_data

RATE = 16_000
PORTAMENTO_S = 0.1
FULL_LEVEL = 10 ** (-18 / 20)
# These keep running status across other events, which mido refuses. Their text names the C major scale.
SCALES = ["test-running-status-metaevent.mid", "test-running-status-sysex.mid"]


def messages(path):
    """Each message with its time, and the length. The tracks of format 2 play in turn."""
    file = mido.MidiFile(path)
    songs = [[track] for track in file.tracks] if file.type == 2 else [file.tracks]
    seconds, timed = 0.0, []
    for tracks in songs:
        for message in mido.MidiFile(ticks_per_beat=file.ticks_per_beat, tracks=tracks):
            seconds += message.time
            timed.append((seconds, message))
    return timed, seconds


def chords(timed, length_s):
    """The start, end and notes of each stretch in which nothing changes, by the MIDI specification.

    A note is its pitch and its gain.
    """
    channels = [
        {"bend": 0, "rpn": [127, 127], "pedal": False, 0: [2, 0], 1: [64, 0], 2: [64, 0]} for _ in range(16)
    ]
    volumes = [{7: 127, 11: 127} for _ in range(16)]
    notes, glide_s = [], 0.0
    for (start_s, message), (end_s, _) in zip(timed, [*timed[1:], (length_s, None)], strict=True):
        own = channels[getattr(message, "channel", 0)]
        control = message.control if message.type == "control_change" else None
        if message.type == "note_on" and message.velocity > 0:
            notes.append([message.channel, message.note, True])
        elif message.type in ("note_on", "note_off") or (control or 0) >= 123:
            for note in notes:
                note[2] &= note[0] != message.channel or note[1] != getattr(message, "note", note[1])
        elif message.type == "pitchwheel":
            own["bend"] = message.pitch / (8191 if message.pitch > 0 else 8192)
        elif control == 65:
            glide_s = PORTAMENTO_S if message.value >= 64 else 0.0
        elif control in (7, 11):
            volumes[message.channel][control] = message.value
        elif control == 64:
            own["pedal"] = message.value >= 64
        elif control in (101, 100):
            own["rpn"][101 - control] = message.value
        elif control in (6, 38) and own["rpn"] in ([0, 0], [0, 1], [0, 2]):
            own[own["rpn"][1]] = (
                [message.value, 0] if control == 6 else [own[own["rpn"][1]][0], message.value]
            )
        notes = [note for note in notes if note[2] or channels[note[0]]["pedal"]]

        def pitch(channel, key, _):
            own = channels[channel]
            fine = (128 * own[1][0] + own[1][1]) / 8192 - 1
            return key + own["bend"] * (own[0][0] + own[0][1] / 100) + fine + own[2][0] - 64

        gains = [(own[7] * own[11] / 127**2) ** 2 for own in volumes]
        yield start_s + glide_s, end_s, [(pitch(*note), gains[note[0]]) for note in notes]


def render(path, folder):
    options = ["--preset=Sine", "--set=l1.velocity=0", f"--rate={RATE}", "--tail=0"]
    cytophone("render", "--midi", path, *options, "-o", folder / "out.wav")
    return soundfile.read(folder / "out.wav", always_2d=True)[0]


def assert_plays(audio, start_s, end_s, notes):
    """Sines at these pitches are all that sounds, and each has its gain wherever it is panned."""
    pitches, gains = [pitch for pitch, _ in notes], dict(notes)
    stretch = audio[round((start_s + 0.07) * RATE) : round(end_s * RATE)][:RATE]
    if not pitches:
        assert not stretch.any()
        return
    turns = np.outer(np.arange(len(stretch)) / RATE, [440 * 2 ** ((pitch - 69) / 12) for pitch in gains])
    basis = np.hstack([np.sin(2 * np.pi * turns), np.cos(2 * np.pi * turns)])
    weights = np.linalg.lstsq(basis, stretch)[0]
    levels = np.sqrt((weights.reshape(2, -1, 2) ** 2).sum(axis=(0, 2)) / 2)
    assert abs(stretch - basis @ weights).max() < 0.01
    # Two voices on one pitch may cancel.
    for (pitch, gain), level in zip(gains.items(), levels, strict=True):
        assert pitches.count(pitch) > 1 or level == pytest.approx(gain * FULL_LEVEL, rel=0.03)


def test_every_file_has_its_length_and_its_notes_and_no_others(tmp_path):
    paths = [path for path in sorted(shared_data("midi").glob("*.mid")) if path.name not in SCALES]
    checked = 0
    for path in paths:
        (timed, length_s), audio = messages(path), render(path, tmp_path)
        assert len(audio) == pytest.approx(length_s * RATE, abs=1), path.name
        for start_s, end_s, notes in chords(timed, length_s):
            if end_s - start_s > 0.15:
                print(path.name, start_s, notes)
                assert_plays(audio, start_s, end_s, notes)
                checked += len(notes)
    assert len(paths) == 29 and checked > 500


@pytest.mark.parametrize("name", SCALES)
def test_running_status_across_other_events_plays_to_the_end(name, tmp_path):
    path = shared_data(f"midi/{name}")
    assert re.search(rb"C.Major", path.read_bytes(), re.IGNORECASE)
    audio = render(path, tmp_path)
    assert len(audio) == 4 * RATE
    for index, key in enumerate([60, 62, 64, 65, 67, 69, 71, 72]):
        assert_plays(audio, index / 2, (index + 1) / 2, [(key, 1)])
