//! What a sample is made of: its envelope, its pitch, and its partials, onset and noise.

mod envelope;
mod fit;
mod key;
mod noise;
mod onset;
mod partials;
mod pitch;
mod pluck;
mod resample;
mod steady;
mod subbands;
mod target;
mod tracks;
mod trim;

use fearless_simd::Level;

pub use self::pitch::parse_pitch;
pub use self::resample::resample;
pub use self::target::Target;
use crate::dsp::bank::{Bank, Partials};
use crate::params::choices::Ending;
use crate::patch::{Analysis, MAX_PACKED_POINTS, NoiseBands, Patch, Playback};
use crate::spectrum::{Stretch, Tracks};

/// Every sample is analysed, and every match measured, at this rate.
pub const RATE_HZ: f32 = 44_100.0;
/// The samples from one of the bank's frames to the next, at that rate.
pub const BANK_HOP: usize = 64;

/// Follows the partials first. The onset takes what they leave of the attack, and the noise all the rest.
pub fn analyse(target: &Target) -> Analysis {
    let mut analysis = Analysis {
        timing: target.timing,
        tracks: tracks::follow(target, MAX_PACKED_POINTS - onset::MOST_POINTS),
        cents: target.cents.clone(),
        fundamental_hz: target.fundamental_hz,
        noise: NoiseBands::default(),
        is_sharp: true,
    };
    let mut onset = onset::tracks(target, &sound(&analysis, onset::SPAN.min(target.samples.len())));
    analysis.tracks.append(&mut onset);
    // A start at once is wrong for a sound that swells within the first hop: it would begin with a step.
    let [faded, sharp] = [false, true].map(|is_sharp| {
        analysis.is_sharp = is_sharp;
        roughness(&rest(target, &sound(&analysis, BANK_HOP)))
    });
    analysis.is_sharp = sharp < 1.2 * faded;
    analysis.noise = noise::bands(target, &sound(&analysis, target.samples.len()));
    analysis
}

/// The tracks alone, as the engine sounds them at the sample's pitch.
fn sound(analysis: &Analysis, length: usize) -> Vec<f32> {
    let (mut bank, mut tracks, mut partials) =
        (Bank::new(RATE_HZ, Level::new()), Tracks::default(), Partials::default());
    let (hop, defaults, mut phases) = (bank.hop(), Patch::default().values, [0.0; crate::dsp::MAX_PARTIALS]);
    let (hop_s, playback) = (hop as f32 / RATE_HZ, Playback { ending: Ending::Stop, wanders: false });
    let (mut buses, mut samples, mut edge_s) = ([0; 4].map(|_| vec![0.0; 2 * hop]), Vec::new(), 0.0);
    Tracks::start_phases(analysis, &mut phases);
    for frame in 1..=length.div_ceil(hop) {
        let moment = analysis.timing.moment(frame as f64 * f64::from(hop_s), playback, 0);
        let edges_s = [std::mem::replace(&mut edge_s, moment.at_s + 0.5 * hop_s), edge_s];
        let stretch = Stretch { moment, edges_s, elapsed_s: edges_s[1] - edges_s[0] };
        tracks.read(analysis, stretch, defaults.knobs(0), analysis.fundamental_hz);
        for index in 0..tracks.count {
            partials.frequency_hz.0[index] =
                tracks.octaves[index].exp2() * analysis.fundamental_hz + tracks.drift_hz[index];
        }
        partials.left.0 = tracks.levels;
        (partials.vectors, partials.gain) = (tracks.count.div_ceil(crate::lanes::ROW_LANES), tracks.loudness);
        partials.start_at_once = analysis.is_sharp && frame == 1;
        bank.add(&partials, &mut phases, (frame == 1).then_some(hop));
        bank.finish(0, &mut buses);
        samples.extend(buses[0].drain(..hop));
        buses[0].resize(2 * hop, 0.0);
    }
    samples.truncate(length);
    samples
}

/// What `tracks` leave of the `target`.
fn rest(target: &Target, tracks: &[f32]) -> Vec<f32> {
    target.samples.iter().zip(tracks).map(|(sample, tracks)| sample - tracks).collect()
}

/// The energy of the steps from silence to each of the `samples` in turn, which weighs the treble.
fn roughness(samples: &[f32]) -> f32 {
    [0.0].iter().chain(samples).zip(samples).map(|(last, sample)| (sample - last).powi(2)).sum()
}

/// Rounds to 1 / `parts`, which keeps a patch's text short.
fn rounded(value: f32, parts: f32) -> f32 {
    (value * parts).round() / parts + 0.0
}

fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| peak.max(sample.abs()))
}

fn median(values: &[f32]) -> f32 {
    if values.is_empty() {
        return 0.0;
    }
    *values.to_vec().select_nth_unstable_by(values.len() / 2, f32::total_cmp).1
}
