//! The demo's score: 32 bars in C minor. Keys and a pad open it, a groove builds, the tune enters over the drop, and the
//! opening comes back.

use std::ops::Range;

use testhost::notes::Part;

pub const BPM: f64 = 124.0;
pub const BARS: u8 = 32;

/// One instance of the plugin.
pub struct Track {
    pub patch: &'static str,
    pub gain_db: f64,
    /// The patch of an earlier track, whose sound goes to this one's sidechain.
    pub sidechain: Option<&'static str>,
    pub part: Part,
}

/// A bass note and a chord for each of four bars, which repeat.
const HARMONY: [(u8, [u8; 4]); 4] =
    [(36, [55, 60, 63, 67]), (32, [56, 60, 63, 67]), (39, [55, 58, 63, 67]), (34, [53, 58, 62, 65])];

/// Four bars, and then the four that answer them: start and length in beats, key and velocity.
const TUNE: [(f64, f64, u8, u8); 21] = [
    (0.0, 1.4, 79, 105),
    (1.5, 0.6, 77, 85),
    (2.0, 1.4, 75, 95),
    (3.5, 0.6, 74, 80),
    (4.0, 2.4, 75, 100),
    (6.5, 1.4, 72, 85),
    (8.0, 1.4, 70, 95),
    (9.5, 0.6, 75, 85),
    (10.0, 1.9, 79, 105),
    (12.0, 3.4, 77, 100),
    (16.0, 1.4, 79, 105),
    (17.5, 0.6, 82, 95),
    (18.0, 1.9, 84, 120),
    (20.0, 1.4, 82, 100),
    (21.5, 0.6, 80, 85),
    (22.0, 1.9, 79, 95),
    (24.0, 1.4, 75, 95),
    (25.5, 0.6, 77, 85),
    (26.0, 1.9, 79, 100),
    (28.0, 3.9, 74, 95),
    (32.0, 5.0, 72, 90),
];

fn beat(bar: u8) -> f64 {
    4.0 * f64::from(bar)
}

/// Calls `write` for each of `bars`, with its first beat, its bass note and its chord.
fn each_bar(bars: &[Range<u8>], write: impl Fn(&mut Part, f64, u8, &[u8])) -> Part {
    let mut part = Part::default();
    for bar in bars.iter().cloned().flatten() {
        let (root, chord) = &HARMONY[usize::from(bar) % HARMONY.len()];
        write(&mut part, beat(bar), *root, chord);
    }
    part
}

fn held_chords(bars: &[Range<u8>], velocity: u8) -> Part {
    each_bar(bars, |part, start, _, chord| _ = part.chord(start, 3.95, chord, velocity))
}

fn drum(bars: &[Range<u8>], pattern: &str) -> Part {
    each_bar(bars, |part, start, _, _| _ = part.hits(start, 48, pattern))
}

fn keys() -> Part {
    let mut part = each_bar(&[0..8, 24..31], |part, start, root, chord| {
        part.chord(start, 3.9, &[root + 12], 80).chord(start, 1.4, &chord[1..], 88);
        part.chord(start + 1.5, 2.3, &chord[1..], 66);
    });
    part.chord(beat(31), 5.0, &[36, 55, 62, 63, 67], 75);
    part
}

fn pad() -> Part {
    let mut part = held_chords(&[0..16, 24..31], 80);
    part.chord(beat(31), 5.0, &HARMONY[0].1, 70);
    part.ramp("Macro 1", (beat(8), 0.0), (beat(16), 0.6)).ramp("Macro 1", (beat(24), 0.6), (beat(31), 0.0));
    part
}

/// Automation holds the filter still at first, and then hands it to the automaton.
fn arpeggio() -> Part {
    let mut part = held_chords(&[4..15, 16..28], 90);
    part.ramp("Manual", (0.0, 1.0), (beat(6), 1.0)).ramp("Manual", (beat(6), 1.0), (beat(10), 0.0));
    part.ramp("Macro 1", (beat(12), 0.0), (beat(15), 0.5)).ramp("Manual", (beat(24), 0.0), (beat(28), 1.0));
    part
}

fn bass() -> Part {
    let mut part = each_bar(&[8..15, 16..24], |part, start, root, _| {
        let line =
            [(0.5, 0.4, root, 110), (1.25, 0.2, root, 75), (1.5, 0.4, root, 100), (2.5, 0.4, root, 110)];
        part.line(start, &line).line(start, &[(3.25, 0.3, root + 12, 90), (3.5, 0.4, root, 100)]);
    });
    part.ramp("Macro 1", (beat(12), 0.0), (beat(24), 0.5));
    part
}

fn lead() -> Part {
    let mut part = Part::default();
    part.line(beat(16), &TUNE).wheel((beat(23), 0.0), (beat(25), 0.6));
    part
}

fn single_notes(bars: &[u8], length: f64) -> Part {
    let mut part = Part::default();
    bars.iter().for_each(|&bar| _ = part.chord(beat(bar), length, &[48], 100));
    part
}

#[expect(clippy::single_range_in_vec_init, reason = "these are lists of stretches, some of one")]
pub fn tracks() -> Vec<Track> {
    let track = |patch, gain_db, part| Track { patch, gain_db, sidechain: None, part };
    vec![
        track("Club Kick", 0.0, drum(&[8..15, 16..26], "X...X...X...X...")),
        track("Hand Clap", -2.0, drum(&[12..15, 16..24], "....X.......X...")),
        track("Machine Snare", -5.0, drum(&[15..16], "o.o.o.o.xoxoxxXX")),
        track("Hi-Hat", -5.0, drum(&[6..15, 16..28], "xo.oxo.oxo.oxo.x")),
        track("Open Hat", -10.0, drum(&[10..15, 16..24], "..x...x...x...x.")),
        track("Crash", -5.0, single_notes(&[8, 16, 24], 1.0)),
        track("Riser", -9.0, single_notes(&[12], 15.5)),
        track("Acid Bass", -1.0, bass()),
        track("Glider Piano", -6.0, keys()),
        track("First Light", -8.0, pad()),
        Track { sidechain: Some("Club Kick"), ..track("Kick Ducker", -4.5, held_chords(&[16..24], 100)) },
        track("Rule Arpeggio", -5.0, arpeggio()),
        track("Morning Solo", -1.0, lead()),
    ]
}
