//! Which controls have no effect as the patch stands, so that they can be dimmed.

use crate::dsp::SILENCE_DB;
use crate::engine::trigger_mode;
use crate::modulation::Source;
use crate::organisms;
use crate::params::choices::{
    ArpOrder, FilterType, FlockBirths, FlockGuide, HodgeMapping, KuramotoMode, LifeStart, MidiOutput,
    PlayMode, TriggerMode, Zone,
};
use crate::params::{Global, Group, Knob, Param};
use crate::patch::Patch;
use crate::spectrum::SourceKind;

/// A sentence that says why turning `param` would change nothing, if it would not.
pub fn why_unused(patch: &Patch, param: Param) -> Option<&'static str> {
    match param {
        Param::Layer(layer, knob) => {
            let layer = Layer { patch, layer };
            layer.of_source(knob).or_else(|| layer.of_voice(knob)).or_else(|| layer.of_organism(knob))
        }
        Param::Global(global) => of_patch(patch, global),
        Param::Manual(..) | Param::EffectManual(_) => None,
    }
}

/// Whether `param` stands at `value`, and nothing can move it from there.
fn rests_at(patch: &Patch, param: Param, value: f32) -> bool {
    patch.values.get(param) == value && !patch.design.drives(param)
}

fn of_patch(patch: &Patch, global: Global) -> Option<&'static str> {
    use Global::*;
    let is_zero = |global| rests_at(patch, Param::Global(global), 0.0);
    let effect = |on: Global, amount: Global, reason| match global {
        _ if global == on => None,
        _ if is_zero(on) => Some("This effect is off."),
        _ => (global != amount && is_zero(amount)).then_some(reason),
    };
    match (global.spec().group, global) {
        (Group::Macros, _) => {
            let is_used = patch.design.uses_macro(global.macro_index()?);
            (!is_used).then_some("It moves nothing yet: drag its name onto a knob.")
        }
        (Group::Drive, _) => effect(DriveOn, DriveAmount, "Raise Amount to hear it."),
        (Group::Chorus, _) => effect(ChorusOn, ChorusMix, "Raise Mix to hear it."),
        (Group::Delay, _) => effect(DelayOn, DelayMix, "Raise Mix to hear it."),
        (_, EqLowFrequency) => effect(EqOn, EqLow, "Its band is flat."),
        (_, EqMidFrequency | EqMidQ) => effect(EqOn, EqMid, "Its band is flat."),
        (_, EqHighFrequency) => effect(EqOn, EqHigh, "Its band is flat."),
        (Group::Eq, _) => effect(EqOn, global, ""),
        (_, MonoRise) => {
            (PlayMode::Poly == patch.values.global(Mode).into()).then_some("The play mode is poly.")
        }
        (_, Manual) => patch.design.routes().next().is_none().then_some("The patch has no route."),
        _ => None,
    }
}

struct Layer<'a> {
    patch: &'a Patch,
    layer: usize,
}

impl Layer<'_> {
    fn get(&self, knob: Knob) -> f32 {
        self.patch.values.knobs(self.layer)[knob]
    }

    fn rests_at(&self, knob: Knob, value: f32) -> bool {
        rests_at(self.patch, Param::Layer(self.layer, knob), value)
    }

    fn is_zero(&self, knob: Knob) -> bool {
        self.rests_at(knob, 0.0)
    }

    fn is_read(&self, source: Source) -> bool {
        let mut offsets = self.patch.design.offsets();
        offsets.any(|own| own.source == source && own.layer.or(own.destination.layer()) == Some(self.layer))
    }

    /// What depends on whether the layer plays a series, analysed partials or a circuit.
    fn of_source(&self, knob: Knob) -> Option<&'static str> {
        use Knob::*;
        let design = &self.patch.design.layers[self.layer];
        let kind = SourceKind::of(self.patch.values.knobs(self.layer), design);
        let (is_unused, reason) = match knob {
            Source => (design.instrument.is_none(), "This layer has no circuit: Evolve breeds one."),
            SampleEnding | SampleSpeed | SampleWander => {
                (kind == SourceKind::Series, "This layer plays no sample.")
            }
            SampleNoise | SampleOnset => {
                (kind != SourceKind::Tracks, "This layer plays no analysed partials.")
            }
            _ if Knob::CIRCUIT_KNOBS.contains(&knob) => {
                (kind != SourceKind::Circuit, "This layer plays no circuit.")
            }
            // Damping shapes the layer's noise, and detuned copies lower the ceiling at which that fades out.
            Damping | UnisonCount | UnisonDetune if !self.rests_at(NoiseLevel, SILENCE_DB) => return None,
            Stretch | Scatter | Damping | Stiffness | Shift | Blur | UnisonCount | UnisonDetune
            | UnisonWidth => {
                let organism = organisms::chosen(self.patch.values.knobs(self.layer));
                // Other organisms may have oscillators of their own.
                let has_only_circuit =
                    kind == SourceKind::Circuit && matches!(organism.id, "none" | "elementary");
                (has_only_circuit, "This layer plays a circuit, which has no partials.")
            }
            _ => return None,
        };
        is_unused.then_some(reason)
    }

    fn of_voice(&self, knob: Knob) -> Option<&'static str> {
        use Knob::*;
        const UNREAD: &str = "It moves nothing yet: drag it from the sources below onto a knob.";
        let mode = trigger_mode(self.patch.values.knobs(self.layer));
        let (is_unused, reason) = match (knob.spec().group, knob) {
            (_, Filter1Type | Filter2Type | EnvOn | MidiOut) => return None,
            (Group::Filter1, _) => return self.of_filter(knob, Knob::filter(0)),
            (Group::Filter2, _) => return self.of_filter(knob, Knob::filter(1)),
            (Group::Lfo1, _) => (!self.is_read(crate::modulation::Source::Lfo1), UNREAD),
            (Group::Lfo2, _) => (!self.is_read(crate::modulation::Source::Lfo2), UNREAD),
            (Group::Env1, _) => (!self.is_read(crate::modulation::Source::Env1), UNREAD),
            (Group::Env2, _) => (!self.is_read(crate::modulation::Source::Env2), UNREAD),
            (Group::Envelopes, _) => {
                (self.is_zero(EnvOn) && mode != TriggerMode::Ended, "The envelopes are off.")
            }
            (Group::MidiOut, _) => (MidiOutput::Off == self.get(MidiOut).into(), "MIDI out is off."),
            (_, Manual) => {
                (self.patch.design.layers[self.layer].routing.routes().is_empty(), "It has no route.")
            }
            (_, HoldKey) => (self.is_zero(Hold), "Hold is off."),
            (_, Frequency) => (!self.is_zero(Keytrack), "The layer tracks the key."),
            (_, LfoDepth | LfoRate) if self.is_zero(LfoOn) => (true, "Vibrato is off."),
            (_, LfoRate) => (self.is_zero(LfoDepth), "Raise Depth to hear it."),
            (_, UnisonDetune | UnisonWidth) => (self.get(UnisonCount) == 1.0, "Raise Unison to hear it."),
            (_, NoiseColour) => (self.rests_at(NoiseLevel, SILENCE_DB), "Raise the noise to hear it."),
            (_, TriggerGate | TriggerSwing | TriggerAccent | TriggerAccentMeasure)
                if mode == TriggerMode::Key =>
            {
                (true, "It needs a trigger or an arpeggio.")
            }
            (_, TriggerAccentMeasure) => (self.is_zero(TriggerAccent), "Raise Accent to hear it."),
            (_, ArpOctaves) => (ArpOrder::Off == self.get(Arp).into(), "The arpeggio is off."),
            (_, StrikeDecay) => (self.is_zero(Strike), "Raise Strike to hear it."),
            (_, InputHeal) => (self.is_zero(Input), "Turn Kill or feed to hear it."),
            _ => return None,
        };
        is_unused.then_some(reason)
    }

    fn of_filter(&self, knob: Knob, [kind, .., shape]: [Knob; 5]) -> Option<&'static str> {
        use FilterType::*;
        match self.get(kind).into() {
            Off => Some("This filter is off: choose a type, or drag its graph."),
            Comb | Phaser | Vowel | Drawn => None,
            _ => (knob == shape).then_some("This type of filter has no shape."),
        }
    }

    fn of_organism(&self, knob: Knob) -> Option<&'static str> {
        use Knob::*;
        let knobs = self.patch.values.knobs(self.layer);
        let organism = organisms::chosen(knobs);
        let is_tremolo = self::KuramotoMode::Tremolo == self.get(Knob::KuramotoMode).into();
        let has_no_zone = Zone::None == self.get(HodgeZone).into();
        let (is_unused, reason) = match knob {
            Imprint | Glide | Revive | Strike => (!organism.is_alive(), "This layer has no organism."),
            Clock | Sync | Step | Rate | Cycle | CycleBars if !organism.is_alive() => {
                (trigger_mode(knobs) == TriggerMode::Key, "This layer has no organism and no trigger.")
            }
            CycleBars => (self.is_zero(Sync), "Sync is off."),
            AgentPartials => (
                !matches!(organism.id, "life" | "flock" | "listeners"),
                "It needs Life, a flock or Listeners.",
            ),
            LifeDensity => (
                self::LifeStart::Random != self.get(Knob::LifeStart).into() && self.is_zero(Revive),
                "The start is not random.",
            ),
            LifeSnap => {
                (self.is_zero(Sync) || self.get(LifePace) == 1.0, "It needs Sync, and a Pace below 1.")
            }
            HodgeOK | HodgeOR1 | HodgeOR2 | HodgeGrowth | HodgeVoter | HodgeOffset if has_no_zone => {
                (true, "There is no zone.")
            }
            HodgeOffset => {
                (self::HodgeMapping::Shared == self.get(Knob::HodgeMapping).into(), "The mapping is shared.")
            }
            KuramotoRate | KuramotoLock | KuramotoPulse if !is_tremolo => (true, "The mode is not tremolo."),
            KuramotoPulse => (self.is_zero(KuramotoLock), "Lock to beat is off."),
            FlockTowards => (self.is_zero(FlockPull), "Raise Pull to hear it."),
            FlockPulseRate => (self.is_zero(FlockPulse) && self.is_zero(Strike), "Raise Pulse to hear it."),
            FlockLifespan => {
                (self::FlockBirths::Start == self.get(Knob::FlockBirths).into(), "No boid is born later.")
            }
            FlockFollow | FlockGuidePitch | FlockGuidePan => {
                (self::FlockGuide::None == self.get(Knob::FlockGuide).into(), "There is no guide.")
            }
            _ => return None,
        };
        is_unused.then_some(reason)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Rig, patch, released, some_factory_names};

    #[test]
    fn no_factory_patch_sounds_different_with_all_its_dimmed_controls_turned() {
        let play = |patch: &Patch| Rig::offline(patch).press(52).press(59).run(0.6);
        let (mut heard, mut turned_count) = (Vec::new(), 0);
        for name in some_factory_names() {
            let plain = patch(name, "");
            let is_on =
                |param: &Param| param.layer().is_none_or(|layer| plain.values.audible_layers()[layer]);
            let dimmed: Vec<_> =
                Param::all().filter(|own| is_on(own) && why_unused(&plain, *own).is_some()).collect();
            let audio = play(&plain);
            let is_heard = |params: &[Param]| {
                let mut turned = plain.clone();
                for &param in params {
                    let (spec, value) = (param.spec(), plain.values.get(param));
                    turned
                        .values
                        .set(param, spec.at_travel(if spec.travel(value) < 0.5 { 0.9 } else { 0.1 }));
                }
                play(&turned).difference_db(&audio) > -100.0
            };
            turned_count += dimmed.len();
            if is_heard(&dimmed) {
                let culprits = dimmed.iter().filter(|&&own| is_heard(&[own])).map(|own| own.id());
                heard.push((name, culprits.collect::<Vec<_>>()));
            }
        }
        assert!(heard.is_empty() && turned_count > 1000, "{heard:?}");
    }

    #[test]
    fn a_circuits_damping_is_lit_by_its_noise() {
        let damping = Param::Layer(0, Knob::Damping);
        let is_dimmed = |settings| why_unused(&released("Bred Gong", settings), damping).is_some();
        assert!(is_dimmed("") && !is_dimmed("l1.noise.level=-10"));
    }

    #[test]
    fn a_control_is_lit_again_by_what_it_was_waiting_for() {
        for (id, setting) in [
            ("l1.filter1.cutoff", "l1.filter1.type=band"),
            ("l1.unison.detune", "l1.unison.count=2"),
            ("l1.mod.lfo2.rate", "--offset=l3.pan=l1.lfo2:1"),
            ("delay.feedback", "--offset=delay.mix=wheel:1"),
            ("macro7", "--offset=l2.pan=macro7:1"),
        ] {
            let is_dimmed =
                |settings| why_unused(&patch("Init", settings), Param::from_id(id).unwrap()).is_some();
            assert!(is_dimmed("") && !is_dimmed(setting), "{id}");
        }
    }
}
