//! One voice's part of the spectrum pass: its spectra go to the bank, and what runs sample by sample goes beside it.

use fearless_simd::Level;

use super::circuit::CircuitFilters;
use super::controls::VoiceControls;
use super::layer_sound::LayerSound;
use super::merged::MergedOscillators;
use super::source::{self, SourceState, VoiceSource};
use super::unison::VoiceUnison;
use crate::automata::rng::Stream;
use crate::automata::swarm::MAX_AGENTS;
use crate::dsp::aligned::Aligned;
use crate::dsp::bank::{Bank, Unison};
use crate::dsp::circuit::{CircuitPlayer, StringState};
use crate::engine::layer_organisms::VoiceOrganism;
use crate::engine::phases;
use crate::engine::pools::VoicePools;
use crate::engine::voice_spectrum::VoiceSpectrum;
use crate::engine::voices::Voice;
use crate::params::Knob;
use crate::spectrum::{
    Culling, NOISE_BANDS, NoiseState, SourceKind, SpectrumBuilder, SpectrumContext, Stages, Timbre,
};

/// The machinery that all voices sound through, one after another.
pub struct Renderer {
    pub builder: SpectrumBuilder,
    pub bank: Bank,
    pub circuit_player: CircuitPlayer,
    pub merged: MergedOscillators,
    pub pools: VoicePools,
}

impl Renderer {
    pub fn new(sample_rate_hz: f32, simd: Level, pools: VoicePools) -> Self {
        Self {
            builder: SpectrumBuilder::new(simd),
            bank: Bank::new(sample_rate_hz, simd),
            circuit_player: CircuitPlayer::new(simd),
            merged: MergedOscillators::default(),
            pools,
        }
    }
}

pub struct VoiceSound {
    pub source: VoiceSource,
    /// Drawn when the organism's own oscillators first sound. Most organisms have none.
    oscillator_phases: Option<[f32; MAX_AGENTS]>,
    /// The state and the phases of its noise, while it has any.
    pub noise: Option<(NoiseState, [f32; NOISE_BANDS])>,
    unison: VoiceUnison,
    /// They are kept here since a circuit is dropped when the source changes, and these must be given back.
    circuit_filters: Option<Box<CircuitFilters>>,
    string: Option<Box<StringState>>,
    wander_seed: u32,
    culling: Culling,
    /// The cycles of the fundamental that the series has yet to catch up on, since the voice fell silent.
    silent_cycles: f64,
    pub series_stages: Stages,
    pub oscillator_stages: Stages,
}

impl Default for VoiceSound {
    fn default() -> Self {
        Self {
            noise: None,
            unison: VoiceUnison::default(),
            circuit_filters: None,
            string: None,
            wander_seed: 0,
            culling: Culling::new(0),
            silent_cycles: 0.0,
            source: VoiceSource::default(),
            oscillator_phases: None,
            series_stages: Stages::default(),
            oscillator_stages: Stages::default(),
        }
    }
}

/// Whether this frame starts a note whose sample is loud from its first moment, with every attack at its shortest.
/// Any other note fades in over its first hop, or it would click.
fn starts_at_once(layer: &LayerSound, controls: &VoiceControls) -> bool {
    let (values, analysis) = (&controls.values, &layer.context.patch.design.analysis);
    let mut attacks = (0..Knob::ENVELOPES).map(|index| Knob::envelope(index)[0]);
    controls.is_first_frame
        && match layer.source.kind {
            SourceKind::Series => false,
            SourceKind::Tracks => analysis.as_ref().is_some_and(|analysis| analysis.is_sharp),
            SourceKind::Circuit => layer.source.circuit.is_sharp(),
        }
        && values.is_on(Knob::EnvOn)
        && attacks.all(|attack| values[attack] <= attack.spec().min)
}

impl VoiceSound {
    /// Prepares for a note in `slot`. It is done in place, since most of the memory may never be needed.
    pub fn start(&mut self, slot: usize) {
        self.oscillator_phases = None;
        self.noise = None;
        self.culling = Culling::new(slot);
        self.silent_cycles = 0.0;
        self.series_stages = Stages::default();
        self.oscillator_stages = Stages::default();
    }

    /// Returns all that it has borrowed.
    pub fn give_back(&mut self, pools: &mut VoicePools) {
        self.unison.reset(&mut pools.unison);
        pools.circuit_filters.give_back(self.circuit_filters.take());
        pools.strings.give_back(self.string.take());
        pools.analysed.give_back(self.source.analysed.take());
    }

    /// Adds the voice to the frame.
    pub fn play(
        &mut self,
        layer: &LayerSound,
        controls: &VoiceControls,
        voice: &Voice,
        mut voice_organism: VoiceOrganism,
        renderer: &mut Renderer,
    ) {
        let Renderer { builder, bank, circuit_player, merged, pools } = renderer;
        let hop = layer.hop;
        if controls.is_first_frame {
            self.wander_seed = layer.rng_of_note(controls, Stream::Wander).word();
            self.give_back(pools);
        }
        self.source.follow(layer, controls, self.wander_seed, &mut pools.analysed);
        self.source.read_sample(layer, controls, bank.hop() as f32 / hop.sample_rate_hz, self.wander_seed);
        let is_sampled = voice_organism.as_sample_player().is_some();
        let runner = voice_organism.runner();
        let (organism, time) = (runner.organism().voicing(), runner.time(&layer.context));
        let timbre = Timbre::new(&controls.values, source::series(layer, &self.source.analysed));
        let starts_at_once = starts_at_once(layer, controls);
        let mut context = SpectrumContext {
            envelopes: if starts_at_once { [1.0; _] } else { controls.envelope_levels },
            timbre: timbre.as_ref(),
            ..layer.spectrum_context(controls, bank.ceiling_hz(), self.wander_seed)
        };
        if controls.values[Knob::Strike] > 0.0 {
            context.strike = organism.strike(&controls.values, runner.strike_ages(), time, controls.age_s);
        }
        let has_series = layer.source.kind == SourceKind::Series;
        let spectrum =
            VoiceSpectrum::new(context, (organism, runner.levels(), time), layer.fades, has_series);
        let (unison, unison_gain) =
            self.unison
                .advance(&controls.values, hop.seconds, &mut pools.unison, || layer.head_start(controls));
        // Only a plain series can catch up later. Any other sound must keep its phases running, though the bank skips it.
        if controls.is_silent()
            && !controls.is_first_frame
            && has_series
            && unison.count < 2
            && !is_sampled
            && spectrum.is_plain()
        {
            self.silent_cycles += f64::from(controls.fundamental_hz) * f64::from(hop.seconds);
            return self.series_stages.idle(&spectrum.context);
        }
        let since_onset = controls.is_first_frame.then_some(hop.samples);
        // The bank's last frame fades out over the next hop. What runs sample by sample has no such hop,
        // so it must reach 0 before a stolen voice is freed.
        let sampled_gain = if voice.fade > 0.25 { 1.0 } else { 0.0 };

        match &mut self.source.state {
            SourceState::Partials { phases: Aligned(phases) } => {
                let source = source::series(layer, &self.source.analysed);
                if let Some(partials) =
                    spectrum.series(source, self.culling.extent(), &mut self.series_stages, builder)
                {
                    partials.gain *= controls.gain * layer.source.gain() * unison_gain;
                    partials.start_at_once = starts_at_once;
                    if self.silent_cycles != 0.0 {
                        bank.catch_up(
                            partials,
                            phases,
                            std::mem::take(&mut self.silent_cycles) / f64::from(controls.fundamental_hz),
                        );
                    }
                    let heard = self.unison.add(bank, partials, phases, since_onset, &unison);
                    self.culling.update(heard, |vectors| builder.power_beyond(vectors));
                }
            }
            SourceState::Circuit(circuit_voice) => {
                let circuit = spectrum.modulated(&layer.source.circuit);
                let gains = spectrum.circuit_gains(controls.gain * layer.source.gain() * sampled_gain);
                let buses = bank.direct(hop.samples);
                let filters = circuit_voice.filters(
                    &controls.values,
                    &mut self.circuit_filters,
                    &mut pools.circuit_filters,
                );
                let instrument = layer.context.patch.design.instrument.as_deref();
                let string = circuit_voice.string(
                    instrument,
                    controls.is_struck_again,
                    &mut self.string,
                    &mut pools.strings,
                );
                if starts_at_once {
                    circuit_voice.start_at(gains);
                }
                circuit_voice.play(
                    (&circuit, string, filters),
                    &spectrum.context,
                    gains,
                    hop,
                    circuit_player,
                    buses,
                );
            }
        }

        self.add_noise(layer, controls, &spectrum, builder, bank);

        if !spectrum.has_oscillators() && !is_sampled {
            return;
        }
        let partials = spectrum.oscillators(&mut self.oscillator_stages, builder);
        partials.gain *= controls.gain;
        if organism.ignores_key() {
            partials.slope.per_s = controls.keyless_slope;
        }
        let unison = Unison { is_series: false, ..unison };
        if matches!(voice_organism, VoiceOrganism::Shared(_)) && organism.ignores_key() {
            partials.gain *= unison_gain;
            merged.add(partials, unison, voice.order);
        } else if let Some(player) = voice_organism.as_sample_player() {
            partials.gain *= sampled_gain;
            player.play(
                partials,
                &controls.values,
                hop.seconds / hop.samples as f32,
                bank.direct(hop.samples),
            );
        } else {
            let phases = self.oscillator_phases.get_or_insert_with(|| {
                let fresh = layer.fresh_rng(controls, Stream::OscillatorPhases);
                fresh.map_or_else(|| layer.start_phases.oscillators(), phases::draw)
            });
            partials.gain *= unison_gain;
            self.unison.add(bank, partials, phases, since_onset, &unison);
        }
    }

    /// Adds the layer's noise, and that of its sample.
    fn add_noise(
        &mut self,
        layer: &LayerSound,
        controls: &VoiceControls,
        spectrum: &VoiceSpectrum,
        builder: &mut SpectrumBuilder,
        bank: &mut Bank,
    ) {
        let since_onset = controls.is_first_frame.then_some(layer.hop.samples);
        let start =
            || (NoiseState::default(), phases::draw(layer.rng_of_note(controls, Stream::NoisePhases)));
        if spectrum.has_noise() {
            let source_gain = layer.source.gain() * self.source.loudness(layer.source.kind);
            let (state, phases) = self.noise.get_or_insert_with(start);
            let partials = spectrum.noise(source_gain, state, builder);
            partials.gain *= controls.gain;
            bank.add(partials, phases, since_onset);
        } else if self.noise.is_some() {
            self.noise = None;
        }
        if let Some(own) = self.source.analysed.as_deref_mut().filter(|own| own.tracks.noise.is_some()) {
            let (state, phases) = own.noise.get_or_insert_with(start);
            if let Some(partials) = spectrum.sample_noise(&own.tracks, state, builder) {
                partials.gain *= controls.gain * layer.source.gain();
                partials.start_at_once = starts_at_once(layer, controls);
                bank.add(partials, phases, since_onset);
            }
        }
    }
}
