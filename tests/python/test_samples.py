"""Samples as libsndfile writes them."""

import io
import re
import struct
import subprocess

import numpy as np
import pytest
import soundfile
from conftest import cytophone


@pytest.mark.parametrize(
    ("name", "subtype", "rate", "gains"),
    [
        ("a.wav", "DOUBLE", 192000, [1, 1, 0, 0, 1, 1]),
        ("a.wav", "ULAW", 8000, [1]),
        ("a.wav", "MS_ADPCM", 22050, [1, 0.5]),
        ("a.WAV", "PCM_24", 44101, [1, -1]),
        ("a.aiff", "PCM_16", 48000, [0, 1]),
        ("a.aiff", "PCM_24", 96000, [1]),
        ("a.aiff", "FLOAT", 44100, [1, 1]),
        ("a.wav", "IMA_ADPCM", 22050, [1, 1]),
        ("a.wav", "ALAW", 8000, [1, 1]),
        ("a.wav", "PCM_U8", 22050, [1]),
        ("a.aiff", "ULAW", 8000, [1]),
        ("a.aiff", "PCM_U8", 22050, [1]),
        ("a.aiff", "IMA_ADPCM", 44100, [1, 1]),
        ("a.rf64", "PCM_24", 48000, [1, 1]),
        ("a.w64", "FLOAT", 48000, [1, 1]),
        ("a.w64", "PCM_16", 44100, [1]),
        ("a.caf", "PCM_16", 44100, [1, 1]),
        ("a.caf", "ULAW", 8000, [1]),
        ("a.caf", "FLOAT", 48000, [1]),
        ("a.caf", "ALAC_16", 44100, [1, 1]),
        ("a.flac", "PCM_24", 88200, [1, 1]),
        ("a.flac", "PCM_S8", 11025, [1]),
        ("a.ogg", "VORBIS", 48000, [1, 1]),
        ("a.mp3", "MPEG_LAYER_III", 44100, [1, 1]),
        ("a.mp3", "MPEG_LAYER_III", 16000, [1]),
    ],
)
def test_each_format_gives_the_pitch_and_the_harmonics_that_went_in(name, subtype, rate, gains, tmp_path):
    time = np.arange(rate) / rate
    note = (
        0.5 * np.sin(np.pi * time) * (np.sin(2 * np.pi * 330 * time) + 0.5 * np.sin(2 * np.pi * 990 * time))
    )
    soundfile.write(tmp_path / name, np.outer(note, gains), rate, subtype)
    heard = tmp_path / "heard.wav"
    report = cytophone(
        "evolve", tmp_path / name, "--method=partials", "-o", tmp_path / "a.cyto", "--audio", heard
    )
    assert re.search(r"error 0\.0\d\d at key 64 \(330\.0 Hz", report)
    spectrum = abs(np.fft.rfft(soundfile.read(heard)[0], 44100))
    assert spectrum[990] / spectrum[330] == pytest.approx(0.5, abs=0.02)


def written(kind, subtype="PCM_16", endian="FILE"):
    time = np.arange(11025) / 44100
    file = io.BytesIO()
    tone = 0.5 * np.sin(2 * np.pi * 220 * time) * np.exp(-4 * time)
    soundfile.write(file, np.round(32768 * tone).astype("int16"), 44100, subtype, endian, kind)
    return file.getvalue()


def patched(content, place, layout, value):
    return content[:place] + struct.pack(layout, value) + content[place + struct.calcsize(layout) :]


WAV, AIFF = written("WAV"), written("AIFF")
ODD_HEADERS = {
    "format of 20 bytes": patched(WAV[:36], 16, "<I", 20) + bytes(4) + WAV[36:],
    "whole size too small": patched(WAV, 4, "<I", 8),
    "whole size too large": patched(WAV, 4, "<I", 2**31),
    "samples of no size": patched(patched(WAV, 40, "<I", 0), 4, "<I", 8),
    "samples of unknown size": patched(WAV, 40, "<I", 2**32 - 1),
    "samples past the end": patched(WAV, 40, "<I", 10**6),
    "wrong bytes a second": patched(WAV, 28, "<I", 1),
    "no block size": patched(WAV, 32, "<H", 0),
    "12 bits": patched(WAV, 34, "<H", 12),
    "odd chunk, padded": WAV[:36] + b"note\3\0\0\0abc\0" + WAV[36:],
    "odd chunk, not padded": WAV[:36] + b"note\3\0\0\0abc" + WAV[36:],
    "broken list": WAV[:36] + b"LIST\14\0\0\0INFOINAM\377\377\0\0" + WAV[36:],
    "format last": WAV[:12] + WAV[36:] + WAV[12:36],
    "bytes after the end": WAV + b"\1\2\3" * 99,
    "tag in front": b"ID3\3\0\0\0\0\0\12" + bytes(10) + WAV,
    "big-endian WAV": written("WAV", endian="BIG"),
    "extensible WAV with a wrong mask": patched(written("WAVEX"), 40, "<I", 0x3F),
    "AIFF too large": patched(AIFF, 4, ">I", len(AIFF)),
    "AIFF with no frames": patched(AIFF, 22, ">I", 0),
    "AIFF with its format last": AIFF[:12] + AIFF[38:] + AIFF[12:38],
    "AIFF with an offset": AIFF[:42] + struct.pack(">III", len(AIFF) - 42, 4, 0) + b"\177" * 4 + AIFF[54:],
    "little-endian AIFF": written("AIFF", endian="LITTLE"),
    "little-endian AIFF of 24 bits": written("AIFF", "PCM_24", "LITTLE"),
}


@pytest.mark.parametrize("oddity", ODD_HEADERS)
def test_an_odd_header_gives_the_patch_of_the_plain_file(oddity, tmp_path):
    patches = []
    for content in [WAV, ODD_HEADERS[oddity]]:
        (tmp_path / "a.wav").write_bytes(content)
        cytophone("evolve", tmp_path / "a.wav", "--method=partials", "-o", tmp_path / "a.cyto")
        patches.append((tmp_path / "a.cyto").read_text())
    assert patches[0] == patches[1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (written("WAV", "GSM610"), "compressed as GSM 6.10"),
        (written("CAF", "ALAC_16").replace(b"pakt", b"free"), "its table of packets is missing"),
        (patched(WAV[:44], 40, "<I", 0) + bytes(61 * 88200) + WAV[44:], "its first 60 s are silent"),
        (patched(WAV, 22, "<H", 0), "it has 0 channels"),
    ],
    ids=["codec", "packets", "late", "channels"],
)
def test_a_file_that_cannot_be_used_is_refused_with_its_cause(content, cause, tmp_path):
    (tmp_path / "a.wav").write_bytes(content)
    with pytest.raises(subprocess.CalledProcessError) as refusal:
        cytophone("evolve", tmp_path / "a.wav", "--method=partials", "-o", tmp_path / "a.cyto")
    assert cause in refusal.value.stderr
