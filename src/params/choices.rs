//! The options of each choice parameter.

use super::declare::choice;

/// The options of `organism`. Each is the ID of a row in the table of organisms.
pub const ORGANISM_NAMES: &[&str] =
    &["none", "elementary", "life", "hodge", "kuramoto", "flock", "listeners"];

choice! {
    /// What a layer's generations count from.
    ClockMode { Note "note", Song "song", Free "free" }
}

choice! {
    PlayMode { Poly "poly", Mono "mono", Legato "legato" }
}

choice! {
    KuramotoMode { Tremolo "tremolo", Cluster "cluster", Fifths "fifths" }
}

choice! {
    FlockStart { Gaussian "gaussian", Fifths "fifths" }
}

choice! {
    FlockBirths { Start "start", Keys "keys", Input "input" }
}

choice! {
    FlockTowards { Consonances "consonances", Scale "scale" }
}

choice! {
    FlockGuide { None "none", Leader "leader", Predator "predator" }
}

choice! {
    ListenersEar { Autocorrelation "autocorrelation", ZeroCrossing "zero_crossing" }
}

choice! {
    ListenersTarget { Harmonics "harmonics", Scale "scale" }
}

choice! {
    MidiOutput { Off "off", Controllers "controllers", Notes "notes", Both "both" }
}

choice! {
    BaseSpectrum { Sine "sine", Saw "saw", Square "square", Triangle "triangle", Drawn "drawn", Analysed "analysed" }
}

choice! {
    SoundSource { Partials "partials", Circuit "circuit" }
}

choice! {
    /// What a held note does at the end of the sample that it was evolved from.
    Ending { Stop "stop", Resume "resume", Sustain "sustain" }
}

choice! {
    /// The first row of an elementary automaton.
    Start { Single "single", Random "random", Drawn "drawn" }
}

choice! {
    /// Generation 0 of Life.
    LifeStart {
        Random "random",
        Drawn "drawn",
        Glider "glider",
        TwoGliders "two_gliders",
        Spaceship "spaceship",
        RPentomino "r_pentomino",
        Acorn "acorn",
        FigureEight "figure_eight",
        Octagon "octagon",
    }
}

choice! {
    /// Where the hodge podge machine's occupied zone starts.
    Zone { None "none", Centre "centre", Half "half", Drawn "drawn" }
}

choice! {
    HodgeMapping { Shared "shared", ByZone "by_zone" }
}

choice! {
    FilterType {
        Off "off",
        Low12 "low_12",
        Low24 "low_24",
        High12 "high_12",
        High24 "high_24",
        Band "band",
        Notch "notch",
        Comb "comb",
        Phaser "phaser",
        Vowel "vowel",
        Drawn "drawn",
    }
}

choice! {
    LfoShape {
        Sine "sine",
        Triangle "triangle",
        SawUp "saw_up",
        SawDown "saw_down",
        Square "square",
        SteppedRandom "stepped_random",
        SmoothRandom "smooth_random",
    }
}

choice! {
    /// When a key that is down plays again.
    TriggerMode { Key "key", Ended "ended", Step "step", Beat "beat" }
}

choice! {
    ArpOrder { Off "off", Up "up", Down "down", Played "played", Organism "organism", UpDown "up_down", Random "random" }
}

choice! {
    AccentMeasure { Density "density", Beat "beat", Melody "melody", Centroid "centroid" }
}

choice! {
    DriveCharacter { Soft "soft", Tube "tube", Hard "hard", Fold "fold" }
}

choice! {
    Scale {
        Off "off",
        Chromatic "chromatic",
        Major "major",
        Minor "minor",
        Dorian "dorian",
        MajorPentatonic "major_pentatonic",
        MinorPentatonic "minor_pentatonic",
        WholeTone "whole_tone",
        Fifths "fifths",
        Octaves "octaves",
    }
}

impl Scale {
    /// Its semitones above the root, up to the octave.
    pub fn degrees(self) -> Option<&'static [u8]> {
        Some(match self {
            Self::Off => return None,
            Self::Chromatic => &[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12],
            Self::Major => &[2, 4, 5, 7, 9, 11, 12],
            Self::Minor => &[2, 3, 5, 7, 8, 10, 12],
            Self::Dorian => &[2, 3, 5, 7, 9, 10, 12],
            Self::MajorPentatonic => &[2, 4, 7, 9, 12],
            Self::MinorPentatonic => &[3, 5, 7, 10, 12],
            Self::WholeTone => &[2, 4, 6, 8, 10, 12],
            Self::Fifths => &[7, 12],
            Self::Octaves => &[12],
        })
    }

    /// The tone of the scale nearest to `semitones` above its root.
    pub fn snap(self, semitones: f32) -> f32 {
        let Some(degrees) = self.degrees() else { return semitones };
        let octave = 12.0 * (semitones / 12.0).floor();
        let tones = degrees.iter().map(|&degree| octave + f32::from(degree));
        tones.fold(
            octave,
            |best, tone| {
                if (tone - semitones).abs() < (best - semitones).abs() { tone } else { best }
            },
        )
    }
}

/// Note values from four bars of 4/4 down, each plain, then dotted, then as a triplet.
#[rustfmt::skip]
pub const STEP_NAMES: &[&str] = &[
    "4/1", "4/1d", "4/1t", "2/1", "2/1d", "2/1t", "1/1", "1/1d", "1/1t",
    "1/2", "1/2d", "1/2t", "1/4", "1/4d", "1/4t", "1/8", "1/8d", "1/8t",
    "1/16", "1/16d", "1/16t", "1/32", "1/32d", "1/32t", "1/64", "1/64d", "1/64t",
    "1/128", "1/128d", "1/128t",
];

/// The index of 1/16 in [`STEP_NAMES`].
pub const SIXTEENTH: usize = 18;
/// Of a dotted 1/8.
pub const DOTTED_EIGHTH: usize = 16;
/// And of 1/4.
pub const QUARTER: usize = 12;

/// The value of a step parameter that has the note value of this name.
pub fn step_index(name: &str) -> f32 {
    STEP_NAMES.iter().position(|own| *own == name).unwrap_or_default() as f32
}

/// The length in quarter notes of the note value at `index` in [`STEP_NAMES`].
pub fn step_beats(index: f32) -> f64 {
    let index = (index as usize).min(STEP_NAMES.len() - 1);
    16.0 / f64::from(1 << (index / 3)) * [1.0, 1.5, 2.0 / 3.0][index % 3]
}
