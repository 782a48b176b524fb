//! A layer's sound as the lines of a spectrum, for the editor.

use fearless_simd::Level;

use super::base::Base;
use super::changes::ChangeFades;
use super::playhead::Tracks;
use super::snapshot::Snapshot;
use super::source_switch::SourceKind;
use super::spectrum_builder::{Section, Series, SpectrumBuilder};
use crate::dsp::bank::Partials;
use crate::dsp::circuit::{CircuitInput, CircuitPlayer, CircuitState, MAX_SAMPLES};
use crate::dsp::peaks::PeakFinder;
use crate::dsp::spectrum::Shaper;
use crate::lanes::LANES;
use crate::params::Knob;
use crate::params::choices::Scale;
use crate::patch::{Instrument, LayerDesign, Timing};

/// A partial as the editor draws it.
#[derive(Clone, Copy)]
pub struct Line {
    /// Frequency over the fundamental's.
    pub ratio: f32,
    /// 1 is the whole layer's level.
    pub level: f32,
    pub pan: f32,
}

/// The partials of a snapshot. It allocates, so it is not for the audio thread.
pub fn spectrum(snapshot: &Snapshot, design: &LayerDesign) -> Vec<Line> {
    let values = &snapshot.values;
    let mut base = Base::default();
    base.aim(values[Knob::Spectrum].into(), &design.spectrum);
    base.fade(1.0);
    // With no note, a sample shows its steady part.
    let place = |timing: &Timing| {
        timing
            .place(snapshot.played_s.unwrap_or(timing.sustain_s[0].into()), values[Knob::SampleEnding].into())
    };
    let (kind, mut tracks) = (SourceKind::of(values, design), Tracks::default());
    design.analysis.iter().for_each(|analysis| tracks.read(analysis, place(&analysis.timing)));
    let builder = SpectrumBuilder {
        values,
        series: match kind {
            SourceKind::Series => Series::Harmonic(base.levels()),
            SourceKind::Tracks => Series::Analysed(&tracks),
            SourceKind::Circuit => Series::Replaced,
        },
        organism: snapshot.organism.voicing(),
        cells: &snapshot.levels,
        time: snapshot.time,
        fades: ChangeFades::FULL,
        envelopes: snapshot.envelopes,
        key: snapshot.key,
        semitones: Scale::from(values[Knob::Scale]).snap(values[Knob::Pitch]),
        ceiling_hz: 24_000.0,
    };
    let (mut all, shaper) = (Vec::new(), Shaper::new(Level::new()));
    builder.shape(&shaper, &mut Box::default(), |section, partials| match &design.instrument {
        Some(instrument) if kind == SourceKind::Circuit && section == Section::Series => {
            let (steps, gain) = place(&instrument.timing);
            all.extend(circuit_lines(&builder, instrument, (steps, gain * partials.gain)));
        }
        _ => all.extend(lines(partials, builder.fundamental_hz())),
    });
    all
}

fn lines(partials: &Partials, fundamental_hz: f32) -> impl Iterator<Item = Line> {
    let sides = partials.left.0.iter().zip(&partials.right.0).take(partials.vectors * LANES);
    sides.zip(&partials.frequency_hz.0).filter_map(move |((left, right), frequency_hz)| {
        let power = left * left + right * right;
        (power > 0.0).then(|| Line {
            ratio: frequency_hz / fundamental_hz,
            level: (0.5 * power).sqrt() * partials.gain,
            pan: (right * right - left * left) / power,
        })
    })
}

/// A circuit has no list of partials, so a moment of it is played at 200 Hz and analysed.
fn circuit_lines(builder: &SpectrumBuilder, instrument: &Instrument, (steps, gain): (f32, f32)) -> Vec<Line> {
    const RATE_HZ: f32 = 48_000.0;
    let cue = builder.cue(&instrument.circuit, gain * instrument.gain);
    let drive = CircuitInput {
        envelope: [instrument.envelope.at(steps); 2],
        pitch: [1.0; 2],
        fundamental_hz: 200.0,
        seconds: MAX_SAMPLES as f32 / RATE_HZ,
        top_hz: 0.5 * RATE_HZ,
    };
    let (mut player, mut state) = (CircuitPlayer::new(Level::new()), CircuitState::default());
    let samples = [0; 2].map(|_| player.run(&cue.circuit, &mut state, &drive, MAX_SAMPLES).to_vec()).concat();
    let peaks = PeakFinder::new(samples.len(), RATE_HZ).peaks_at(&samples, MAX_SAMPLES);
    let (level, pan) = (cue.sends[0].hypot(cue.sends[1]) / 2.0_f32.sqrt(), builder.values[Knob::Pan]);
    peaks
        .iter()
        .map(|peak| Line { ratio: peak.hz / drive.fundamental_hz, level: peak.level * level, pan })
        .collect()
}
