//! The parameters that a layer has several of, under different IDs.

use super::choices::{ClockMode, FilterType, LfoShape, QUARTER, STEP_NAMES};
use super::spec::{Spec, amount, float, frequency, growing_options, int, options, switch, time};

pub const fn partial_on(id: &'static str) -> Spec {
    switch(id, true).destination().help("Whether this partial sounds.")
}

pub const fn partial_level(id: &'static str) -> Spec {
    float(id, 0.0, 2.0, 1.0).destination().help("Scales this partial: 1 leaves it as the spectrum has it.")
}

pub const fn partial_phase(id: &'static str) -> Spec {
    float(id, 0.0, 360.0, 0.0).unit("deg").destination().help("Shifts this partial's phase.")
}

pub const fn attack(id: &'static str, default_ms: f32) -> Spec {
    time(id, 1.0, 20_000.0, default_ms).destination().help("Time for these partials to reach full level.")
}

pub const fn decay(id: &'static str, default_ms: f32) -> Spec {
    time(id, 5.0, 30_000.0, default_ms)
        .destination()
        .help("Time for these partials to fall to the sustain level.")
}

pub const fn sustain(id: &'static str, default: f32) -> Spec {
    amount(id, default).destination().help("Level of these partials while the key is held.")
}

pub const fn release(id: &'static str, default_ms: f32) -> Spec {
    time(id, 5.0, 30_000.0, default_ms)
        .destination()
        .help("Time for these partials to die away after the key.")
}

pub const fn interval(id: &'static str, default: i32) -> Spec {
    int(id, -24, 36, default).unit("st").help("The note of this quadrant, from the key.")
}

pub const fn circuit_knob(id: &'static str) -> Spec {
    float(id, -1.0, 1.0, 0.0)
        .destination()
        .help("Turns one of the constants that shape the circuit's sound most.")
}

pub const fn filter_type(id: &'static str) -> Spec {
    growing_options(id, FilterType::NAMES).help("Which frequencies the filter lets through.")
}

pub const fn cutoff(id: &'static str) -> Spec {
    frequency(id, 20.0, 20_000.0, 1000.0)
        .help("The filter's corner or centre. A comb has its teeth this far apart, and vowels are natural at 1 kHz.")
}

pub const fn resonance(id: &'static str) -> Spec {
    amount(id, 0.0).destination().help("Sharpens the filter's peaks.")
}

pub const fn filter_keytrack(id: &'static str) -> Spec {
    amount(id, 0.0).destination().help("How far the cutoff follows the pitch, from middle C.")
}

pub const fn filter_shape(id: &'static str) -> Spec {
    amount(id, 0.0)
        .destination()
        .help("Runs through the vowels A, E, I, O and U, moves a comb's teeth, adds a phaser's notches, or narrows a drawing.")
}

pub const fn lfo_shape(id: &'static str) -> Spec {
    growing_options(id, LfoShape::NAMES).help("The LFO's wave. It runs from -1 to 1.")
}

pub const fn lfo_sync(id: &'static str) -> Spec {
    switch(id, true).help("Runs the LFO in time with the tempo. Off, its rate sets the speed.")
}

pub const fn lfo_step(id: &'static str) -> Spec {
    options(id, STEP_NAMES, QUARTER).help("Note value of one cycle of the LFO: d is dotted, t a triplet.")
}

pub const fn lfo_rate(id: &'static str) -> Spec {
    frequency(id, 0.01, 100.0, 2.0).help("Cycles a second while the LFO's sync is off.")
}

pub const fn lfo_clock(id: &'static str) -> Spec {
    options(id, ClockMode::NAMES, ClockMode::Note as usize)
        .help("Starts the LFO with each note, ties it to the song position, or lets it run freely.")
}

pub const fn lfo_phase(id: &'static str) -> Spec {
    float(id, 0.0, 360.0, 0.0).unit("deg").destination().help("Where in its cycle the LFO starts.")
}

pub const fn mod_attack(id: &'static str) -> Spec {
    time(id, 0.0, 20_000.0, 1.0).destination().help("Time for this envelope to reach 1.")
}

pub const fn mod_decay(id: &'static str) -> Spec {
    time(id, 1.0, 30_000.0, 600.0).destination().help("Time for this envelope to fall to its sustain level.")
}

pub const fn mod_sustain(id: &'static str) -> Spec {
    amount(id, 0.0).destination().help("Level of this envelope while the key is held.")
}

pub const fn mod_release(id: &'static str) -> Spec {
    time(id, 1.0, 30_000.0, 600.0).destination().help("Time for this envelope to reach 0 after the key.")
}
