//! Analyses the sidechain input: its level, its power in bands, its onsets and its peaks.

mod bands;
mod history;
mod onsets;
mod peaks;

use self::bands::BandEdges;
pub use self::bands::{BANDS, BANDS_PER_OCTAVE, Bands, LOWEST_BAND_HZ, band_hz};
use self::history::{History, PowerSpectrum};
use self::onsets::OnsetDetector;
pub use self::peaks::InputPeaks;
use super::{DOUBLINGS_PER_DB, smoothing_share};

/// The window for bands is the power of two of samples nearest to this. That for peaks is twice as long.
const WINDOW_S: f32 = 0.043;
/// That window peaks near its newest sample, so that a new sound is found soon.
const WINDOW_PEAK: f32 = 0.75;
/// Bands are found so often in the length of their window, and peaks on every eighth of those frames.
const FRAMES_PER_WINDOW: usize = 16;
const FRAMES_PER_PEAKS: usize = 8;
/// Sound under this power counts as none, so that a noise floor changes nothing: -54 dBFS.
pub const FLOOR: f32 = 4e-6;
/// The root mean square at which the level is 1: -12 dBFS.
const FULL_LEVEL: f32 = 0.25;
/// The time constants of the level's mean square, and of its fall.
const LEVEL_S: [f32; 2] = [0.01, 0.08];

/// What voices and organisms are told of the input.
#[derive(Clone, Copy, Debug, Default)]
pub struct HeardInput {
    /// From 0 to 1.
    pub level: f32,
    /// Counts onsets. When it changes, `peaks` are those of the new sound.
    pub onsets: u32,
    pub peaks: InputPeaks,
}

pub struct InputAnalyser {
    history: History,
    for_bands: PowerSpectrum,
    for_peaks: PowerSpectrum,
    edges: BandEdges,
    onsets: OnsetDetector,
    hop: usize,
    hop_s: f32,
    hops_per_frame: usize,
    /// Since the input came out of silence. `None` while there is nothing to analyse.
    hops: Option<usize>,
    mean_square: f32,
    powers: Bands,
    pub heard: HeardInput,
}

impl InputAnalyser {
    pub fn new(sample_rate_hz: f32, hop: usize) -> Self {
        let window = 1 << (WINDOW_S * sample_rate_hz).log2().round() as u32;
        let for_bands = PowerSpectrum::new(window, WINDOW_PEAK, sample_rate_hz);
        Self {
            history: History::new(2 * window),
            edges: BandEdges::new(for_bands.bin_hz),
            for_bands,
            for_peaks: PowerSpectrum::new(2 * window, 0.5, sample_rate_hz),
            onsets: OnsetDetector::default(),
            hop,
            hop_s: hop as f32 / sample_rate_hz,
            hops_per_frame: (window / FRAMES_PER_WINDOW / hop).max(1),
            hops: None,
            mean_square: 0.0,
            powers: [0.0; BANDS],
            heard: HeardInput::default(),
        }
    }

    pub fn reset(&mut self) {
        self.history.clear();
        self.onsets = OnsetDetector::default();
        self.hops = None;
        self.mean_square = 0.0;
        self.powers = [0.0; BANDS];
        self.heard = HeardInput { onsets: self.heard.onsets, ..HeardInput::default() };
    }

    /// The mean square in each band, or `None` while the input is silent.
    pub fn powers(&self) -> Option<&Bands> {
        self.hops.map(|_| &self.powers)
    }

    pub fn hear(&mut self, left: &[f32], right: &[f32]) {
        self.history.push(left, right);
    }

    /// Call at the start of each hop.
    pub fn analyse(&mut self, gain_db: f32) {
        if self.history.is_silent() && self.heard.level == 0.0 {
            if self.hops.is_some() {
                self.reset();
            }
            return;
        }
        let (hops, gain) = (self.hops.unwrap_or(0), (2.0 * gain_db * DOUBLINGS_PER_DB).exp2());
        self.hops = Some(hops.wrapping_add(1));
        self.follow_level(gain);
        if !hops.is_multiple_of(self.hops_per_frame) {
            return;
        }
        self.powers = self.edges.sum(self.for_bands.of(&self.history, gain));
        let has_onset = self.onsets.follow(&self.powers, self.hop_s * self.hops_per_frame as f32);
        self.heard.onsets = self.heard.onsets.wrapping_add(has_onset.into());
        if has_onset || hops.is_multiple_of(self.hops_per_frame * FRAMES_PER_PEAKS) {
            let bin_hz = self.for_peaks.bin_hz;
            self.heard.peaks = InputPeaks::find(self.for_peaks.of(&self.history, gain), bin_hz);
            self.onsets.follow_peaks(&self.heard.peaks, has_onset);
        }
    }

    fn follow_level(&mut self, gain: f32) {
        let [averaged, fallen] = LEVEL_S.map(|time_s| smoothing_share(self.hop_s, time_s));
        // The floor keeps it from decaying into denormal numbers.
        self.mean_square += averaged * ((gain * self.history.power(self.hop)).max(1e-20) - self.mean_square);
        let level = (self.mean_square.sqrt() / FULL_LEVEL).max(self.heard.level * (1.0 - fallen));
        self.heard.level = if level < 1e-4 { 0.0 } else { level.min(1.0) };
    }
}
