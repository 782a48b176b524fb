"""Prints Vital's share of a core for a C2 saw with 16 unison copies under a moving low pass, at 48 kHz.

The first line is with its default oversampling, and the second with none. The arguments are the seconds
to play and the number of runs, of which the best counts.
"""

import sys
import time

import vita

# The cutoff is a MIDI key: 3 kHz. The LFO moves it two octaves to either side, of a range of 128 keys.
CONTROLS = {
    "osc_1_unison_voices": 16,
    "filter_1_on": 1,
    "filter_1_style": 1,
    "filter_1_cutoff": 102,
    "modulation_1_bipolar": 1,
    "modulation_1_amount": 48 / 128,
}


def load(is_oversampled: bool, seconds: float, runs: int) -> float:
    synth = vita.Synth()
    synth.set_sample_rate(48_000)
    synth.connect_modulation("lfo_1", "filter_1_cutoff")
    controls = synth.get_controls()
    for name, value in (CONTROLS | {"oversampling": int(is_oversampled)}).items():
        controls[name].set(value)
    # The engine takes up its oversampling when a preset loads.
    synth.load_json(synth.to_json())

    def render(length_s: float) -> float:
        started = time.perf_counter()
        audio = synth.render(36, 0.8, length_s, length_s)
        elapsed_s = time.perf_counter() - started
        if length_s > 1 and audio.std() < 0.01:
            sys.exit("Vital played nothing")
        return elapsed_s

    whole, start_up = (min(render(length_s) for _ in range(runs)) for length_s in (seconds, 0.002))
    return (whole - start_up) / seconds


if __name__ == "__main__":
    for is_oversampled in (True, False):
        print(load(is_oversampled, float(sys.argv[1]), int(sys.argv[2])))
