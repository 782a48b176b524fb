"""The files that `render` writes, as libsndfile reads them."""

import subprocess

import mido
import numpy as np
import pytest
import soundfile
from conftest import cytophone

CHORD = ["--preset=Saw", "--note=C3,G3", "--length=0.5", "--tail=0.1"]


@pytest.mark.parametrize("rate", [8000, 44_100, 383_999])
def test_flac_holds_the_samples_of_the_wav_to_24_bits(rate, tmp_path):
    for name in ["a.wav", "a.FLAC"]:
        cytophone("render", *CHORD, f"--rate={rate}", "-o", tmp_path / name)
    info = soundfile.info(tmp_path / "a.FLAC")
    assert (info.format, info.subtype, info.samplerate, info.channels) == ("FLAC", "PCM_24", rate, 2)
    wav, flac = (soundfile.read(tmp_path / name)[0] for name in ["a.wav", "a.FLAC"])
    assert abs(wav).max() > 0.05 and abs(wav - flac).max() <= 2**-24


def test_flac_clips_where_a_wav_goes_over_full_scale(tmp_path):
    loud = ["--set=limiter=off", "--set=level=12", "--set=l1.gain=12"]
    for name in ["a.wav", "a.flac"]:
        cytophone("render", *CHORD, *loud, "-o", tmp_path / name)
    wav, flac = (soundfile.read(tmp_path / name)[0] for name in ["a.wav", "a.flac"])
    assert abs(wav).max() > 1.2 and abs(wav.clip(-1, 1) - flac).max() <= 2**-23


@pytest.mark.parametrize("name", ["a.mp3", "a.ogg", "a.aiff", "a.wav.txt"])
def test_other_formats_are_refused(name, tmp_path):
    with pytest.raises(subprocess.CalledProcessError) as failure:
        cytophone("render", *CHORD, "-o", tmp_path / name)
    assert ".wav or .flac" in failure.value.stderr and not any(tmp_path.iterdir())


def test_a_skipped_channel_is_left_out(tmp_path):
    def render(channels, *options):
        file = mido.MidiFile()
        for channel in channels:
            note = {"channel": channel - 1, "note": 50 + channel}
            file.add_track().extend(
                [mido.Message("note_on", **note), mido.Message("note_off", time=200, **note)]
            )
        file.save(tmp_path / "in.mid")
        cytophone(
            "render", "--preset=Sine", "--midi", tmp_path / "in.mid", *options, "-o", tmp_path / "a.wav"
        )
        return soundfile.read(tmp_path / "a.wav")[0]

    assert np.array_equal(render([1, 9, 10, 16], "--skip-channel=10,16"), render([1, 9]))
    assert not np.array_equal(render([1, 9, 10]), render([1, 9]))
