//! Plays a patch in all the ways that the library's tests need, and keeps the figures.

use serde_json::Value;
use testhost::audio::{Stereo, decibels};
use testhost::notes::Part;
use testhost::spectrogram::MelBands;
use testhost::{Host, Message, Sidechain, phrases};

use super::measures::{self, Tuning};

/// The band error is defined at this rate.
pub const RATE_HZ: f64 = 44_100.0;
const C3: u8 = 48;

pub struct Report {
    pub name: String,
    pub category: String,
    pub patch: Value,

    pub phrase_lufs: f64,
    pub phrase_peak_db: f64,
    pub click_s: Option<f64>,
    pub bass_width_db: f64,

    /// Of a chord, or of one hit of a drum.
    pub lufs: f64,
    pub peak_db: f64,
    pub dc: f64,
    /// Just after the tail that the plugin reports.
    pub after_tail_db: f64,

    /// C1 to C6.
    pub octaves: Vec<Octave>,

    /// Of the repeated C3, as is all that follows.
    pub treble_db: f64,
    pub bands: MelBands,
    /// The band errors that each named macro, soft playing, the wheel, Manual and a sidechain make.
    pub macros_db: Vec<f64>,
    pub velocity_db: f64,
    pub wheel_db: f64,
    pub manual_db: f64,
    pub sidechain_db: Option<f64>,
    /// How much louder Manual, and the macro that adds most, make it.
    pub manual_rise_db: f64,
    pub macro_rise_db: f64,
    /// The band error between the notes and their repeat, as the patch is and under Manual.
    pub variety_db: f64,
    pub manual_variety_db: f64,
}

pub struct Octave {
    pub key: u8,
    pub lufs: f64,
    pub peak_db: f64,
    pub tuning: Tuning,
}

pub fn has_tag(patch: &Value, tag: &str) -> bool {
    patch["tags"].as_array().unwrap().iter().any(|own| own == tag)
}

/// Plays `part` from silence and from the song's start.
fn play(host: &mut Host, length_s: f64, part: &Part) -> Stereo {
    host.reset().unwrap();
    host.song.jump(0.0);
    let messages = part.at_tempo(host.song.bpm);
    host.render(length_s, &messages).unwrap()
}

/// Runs `job` with a parameter at 1, and puts that back to 0.
fn with_raised<T>(host: &mut Host, param: &str, job: impl FnOnce(&mut Host) -> T) -> T {
    host.render(0.01, &[(0.0, Message::Automate(param, 1.0))]).unwrap();
    let result = job(host);
    host.render(0.01, &[(0.0, Message::Automate(param, 0.0))]).unwrap();
    result
}

/// The repeat comes 15 sixteenths later, so that no pattern of a bar or a beat repeats with it.
const REPEAT_BEATS: f64 = 3.75;
const REPEAT_S: f64 = REPEAT_BEATS * 60.0 / phrases::BPM;
/// With the half as much again that `Tuning` pads it by, a note this long makes a quick transform.
const OCTAVE_FRAMES: f64 = 65_536.0;

/// A short C3 and a long one, and both again.
fn repeated_c3(host: &mut Host, velocity: u8, wheel: f64) -> Stereo {
    let (mut part, notes) = (Part::default(), [(0.0, 0.5, C3, velocity), (1.0, 2.25, C3, velocity)]);
    part.wheel((0.0, wheel), (0.0, wheel)).line(0.0, &notes).line(REPEAT_BEATS, &notes);
    play(host, 2.0 * REPEAT_S, &part)
}

fn variety_db(audio: &Stereo) -> f64 {
    // The repeat starts between two samples, so whole halves would differ in length.
    let length_s = REPEAT_S - 0.005;
    let [first, second] =
        [0.0, REPEAT_S].map(|start_s| MelBands::of(&audio.between(start_s, start_s + length_s)));
    first.error_db(&second)
}

fn octaves(host: &mut Host) -> Vec<Octave> {
    let octave = |key: u8| {
        let audio = play(host, OCTAVE_FRAMES / RATE_HZ, Part::default().chord(0.0, 4.0, &[key], 100));
        let (lufs, peak_db) = (measures::lufs(&audio), decibels(audio.peak()));
        Octave { key, lufs, peak_db, tuning: Tuning::of(&audio, key) }
    };
    [24, 36, 48, 60, 72, 84].map(octave).into()
}

/// Routes may play other notes than the key, so Manual is raised. Notes that repeat would put the spectrum on
/// multiples of their rate, so the tempo is slow.
fn octaves_of_one_step(host: &mut Host) -> Vec<Octave> {
    let bpm = std::mem::replace(&mut host.song.bpm, 20.0);
    let octaves = with_raised(host, "Manual", octaves);
    host.song.bpm = bpm;
    octaves
}

/// Ends all notes, Hold's too.
fn after_tail_db(host: &mut Host) -> f64 {
    let holds: Vec<String> = (1..=8).map(|layer| format!("L{layer} Hold")).collect();
    let endings =
        holds.iter().map(|hold| Message::Automate(hold, 0.0)).chain([Message::Midi([0xb0, 123, 0])]);
    host.render(0.02, &endings.map(|message| (0.0, message)).collect::<Vec<_>>()).unwrap();
    // A free organism asks the host to go on for ever, so its tail is not told.
    let tail_s = host.tail_s().unwrap().unwrap_or(30.0);
    host.render(tail_s, &[]).unwrap();
    decibels(host.render(0.2, &[]).unwrap().peak())
}

impl Report {
    pub fn of(host: &mut Host, patch: Value) -> Self {
        let category = phrases::category(&patch).unwrap().to_owned();
        let phrase = phrases::play(host, &patch).unwrap();

        let plain = repeated_c3(host, 100, 0.0);
        let bands = MelBands::of(&plain);
        let change_db = |audio: &Stereo| bands.error_db(&MelBands::of(audio));
        let (soft, wheeled) = (repeated_c3(host, 30, 0.0), repeated_c3(host, 100, 1.0));
        let mut raised = |param: &str| with_raised(host, param, |host| repeated_c3(host, 100, 0.0));
        let macros = 1..=patch["macros"].as_array().map_or(0, Vec::len);
        let macros: Vec<Stereo> = macros.map(|number| raised(&format!("Macro {number}"))).collect();
        let plain_lufs = measures::lufs(&plain);
        let rise_db = |audio: &Stereo| measures::lufs(audio) - plain_lufs;
        let manual = raised("Manual");
        let sidechain_db = (category == "sidechain").then(|| {
            host.sidechain = Sidechain::looping(phrases::voice_and_kick(RATE_HZ));
            let audio = repeated_c3(host, 100, 0.0);
            host.sidechain = Sidechain::default();
            change_db(&audio)
        });

        let is_rhythmic = category == "sequence" || has_tag(&patch, "rhythm");
        let octaves = if is_rhythmic { octaves_of_one_step(host) } else { octaves(host) };

        let keys: &[u8] = if category == "drum" { &[C3] } else { &[C3, 55, 64] };
        let chord = play(host, 4.0, Part::default().chord(0.0, 9.0, keys, 100));
        Self {
            name: patch["name"].as_str().unwrap().to_owned(),
            category,
            patch,
            phrase_lufs: measures::lufs(&phrase),
            phrase_peak_db: decibels(phrase.peak()),
            click_s: measures::first_click_s(&phrase),
            bass_width_db: measures::bass_width_db(&phrase),
            lufs: measures::lufs(&chord),
            peak_db: decibels(chord.peak()),
            dc: measures::dc(&chord).max(measures::dc(&phrase)),
            after_tail_db: after_tail_db(host),
            octaves,
            treble_db: measures::treble_db(&plain),
            macros_db: macros.iter().map(change_db).collect(),
            velocity_db: change_db(&soft),
            wheel_db: change_db(&wheeled),
            manual_db: change_db(&manual),
            sidechain_db,
            manual_rise_db: rise_db(&manual),
            macro_rise_db: macros.iter().map(rise_db).fold(0.0, f64::max),
            variety_db: variety_db(&plain),
            manual_variety_db: variety_db(&manual),
            bands,
        }
    }
}
