//! A layer's sound as the lines of a spectrum, for the editor.

use fearless_simd::Level;

use super::snapshot::Snapshot;
use super::voice_spectrum::VoiceSpectrum;
use crate::dsp::bank::Partials;
use crate::dsp::circuit::{CircuitInput, CircuitPlayer, CircuitState, MAX_SAMPLES, StringState};
use crate::dsp::filter::{FilterCurve, Response};
use crate::dsp::peaks::PeakFinder;
use crate::lanes::ROW_LANES;
use crate::organisms::ChangeFades;
use crate::params::Knob;
use crate::patch::{Instrument, LayerDesign, Moment, Playback, Timing};
use crate::spectrum::{
    BaseLevels, Extent, SeriesSource, SourceKind, SpectrumBuilder, SpectrumContext, Stretch, Timbre, Tracks,
};

/// A partial as the editor draws it.
#[derive(Clone, Copy)]
pub struct SpectrumLine {
    /// Frequency over the fundamental's.
    pub ratio: f32,
    /// 1 is the whole layer's level.
    pub level: f32,
    pub pan: f32,
}

const CIRCUIT_RATE_HZ: f32 = 48_000.0;

/// Working memory that is kept from one frame of the editor to the next.
pub struct LineBuilder {
    spectra: SpectrumBuilder,
    player: CircuitPlayer,
    string: Box<StringState>,
    finder: PeakFinder,
}

impl Default for LineBuilder {
    fn default() -> Self {
        Self {
            spectra: SpectrumBuilder::new(Level::new()),
            player: CircuitPlayer::new(Level::new()),
            string: Box::default(),
            finder: PeakFinder::new(2 * MAX_SAMPLES, CIRCUIT_RATE_HZ),
        }
    }
}

/// The partials of a snapshot, built by the code that sounds them. It allocates, so it is not for the audio thread.
pub fn spectrum_lines(
    snapshot: &Snapshot,
    design: &LayerDesign,
    builder: &mut LineBuilder,
) -> Vec<SpectrumLine> {
    let values = &snapshot.values;
    let fundamental_hz = snapshot.fundamental_hz();
    let filter_curves = design.filters.each_ref().map(|gains_db| FilterCurve::through(gains_db));
    // With no note, a sample shows its steady part.
    let steady = |timing: &Timing| timing.moment(timing.sustain_s[0].into(), Playback::of(values), 0);
    let moment = |timing: &Timing| snapshot.moment.unwrap_or_else(|| steady(timing));
    let (kind, mut tracks, mut base) =
        (SourceKind::of(values, design), Tracks::default(), BaseLevels::default());
    let source = if let (SourceKind::Tracks, Some(analysis)) = (kind, &design.analysis) {
        let moment = moment(&analysis.timing);
        tracks.read(
            analysis,
            Stretch { moment, edges_s: [moment.at_s; 2], elapsed_s: 0.0 },
            values,
            fundamental_hz,
        );
        SeriesSource::Analysed(&tracks)
    } else {
        base.set_target(values[Knob::Spectrum].into(), &design.spectrum);
        base.fade(1.0);
        SeriesSource::Harmonic(base.levels())
    };
    let (organism, timbre) = (snapshot.organism.voicing(), Timbre::new(values, source));
    let context = SpectrumContext {
        values,
        key: snapshot.key,
        fundamental_hz,
        pitch_slope: 0.0,
        ceiling_hz: 24_000.0,
        envelopes: snapshot.envelopes,
        filter_curves: &filter_curves,
        health: &snapshot.health,
        elapsed_s: 0.0,
        wander_seed: 0,
        is_struck_again: false,
        timbre: timbre.as_ref(),
        strike: organism.strike(values, &snapshot.strike_ages, snapshot.time, snapshot.age_s),
    };
    let state = (organism, &snapshot.levels, snapshot.time);
    let spectrum = VoiceSpectrum::new(context, state, ChangeFades::FULL, kind == SourceKind::Series);
    let [mut series_stages, mut oscillator_stages] = snapshot.stages.clone();
    let mut all = if let (SourceKind::Circuit, Some(instrument)) = (kind, &design.instrument) {
        circuit_lines(&spectrum, instrument, moment(&instrument.timing), builder)
    } else {
        let partials = spectrum.series(source, Extent::WHOLE, &mut series_stages, &mut builder.spectra);
        partials.into_iter().flat_map(|partials| lines(partials, fundamental_hz)).collect()
    };
    if spectrum.has_oscillators() {
        all.extend(lines(spectrum.oscillators(&mut oscillator_stages, &mut builder.spectra), fundamental_hz));
    }
    if spectrum.has_noise() {
        all.extend(lines(
            spectrum.noise(1.0, &mut snapshot.noise.clone(), &mut builder.spectra),
            fundamental_hz,
        ));
    }
    if let Some(partials) = spectrum.sample_noise(&tracks, &mut snapshot.noise.clone(), &mut builder.spectra)
    {
        all.extend(lines(partials, fundamental_hz));
    }
    all
}

fn lines(partials: &Partials, fundamental_hz: f32) -> impl Iterator<Item = SpectrumLine> {
    let sides = partials.left.0.iter().zip(&partials.right.0).take(partials.vectors * ROW_LANES);
    sides.zip(&partials.frequency_hz.0).filter_map(move |((left, right), frequency_hz)| {
        let power = left * left + right * right;
        (power > 0.0).then(|| SpectrumLine {
            ratio: frequency_hz / fundamental_hz,
            level: (0.5 * power).sqrt() * partials.gain,
            pan: (right * right - left * left) / power,
        })
    })
}

/// A circuit has no list of partials, so a moment of it is played at 200 Hz and analysed.
fn circuit_lines(
    spectrum: &VoiceSpectrum,
    instrument: &Instrument,
    moment: Moment,
    LineBuilder { player, string, finder, .. }: &mut LineBuilder,
) -> Vec<SpectrumLine> {
    let circuit = spectrum.modulated(&instrument.circuit);
    let envelope = instrument.envelope.at(moment.at_s / instrument.timing.step_s);
    let gain = instrument.timing.gain(moment, envelope);
    let input = CircuitInput {
        envelope: [envelope; 2],
        pitch: [1.0; 2],
        fundamental_hz: 200.0,
        seconds: MAX_SAMPLES as f32 / CIRCUIT_RATE_HZ,
        top_hz: 0.5 * CIRCUIT_RATE_HZ,
    };
    let mut state = CircuitState::default();
    string.restart(&instrument.pluck);
    let samples = [0; 2]
        .map(|_| player.run(&circuit, (&mut state, Some(&mut **string)), &input, MAX_SAMPLES).to_vec())
        .concat();
    let peaks = finder.peaks_at(&samples, MAX_SAMPLES);
    let [left, right, _] = spectrum.circuit_gains(gain * instrument.gain);
    let (level, pan) = (left.hypot(right) / 2.0_f32.sqrt(), spectrum.context.values[Knob::Pan]);
    let filters = [0, 1].map(|index| Response::new(&spectrum.context.filter(index), 0.0));
    let line = |ratio: f32, own_level: f32| {
        let gains = filters.iter().map(|filter| filter.gain(ratio * spectrum.context.fundamental_hz));
        SpectrumLine { ratio, level: own_level * level * gains.product::<f32>(), pan }
    };
    peaks.iter().map(|peak| line(peak.hz / input.fundamental_hz, peak.level)).collect()
}
