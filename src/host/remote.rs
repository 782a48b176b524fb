//! Pages of eight knobs, for a host's device panel and for hardware controllers.

use nice_plug::prelude::{RemoteControlsContext, RemoteControlsSection};

use super::HostParams;
use crate::params::Knob::*;
use crate::params::{Global, Knob, LAYERS, MACROS, Param};

const PATCH: [Global; 7] = [
    Global::Level,
    Global::Manual,
    Global::Mode,
    Global::Glide,
    Global::Voices,
    Global::ReverbDecay,
    Global::ReverbDamping,
];
const EFFECTS: [Global; 8] = [
    Global::DriveAmount,
    Global::EqLow,
    Global::EqMid,
    Global::EqHigh,
    Global::ChorusMix,
    Global::DelayMix,
    Global::DelayStep,
    Global::DelayFeedback,
];
const LAYER_PAGES: [(&str, [Knob; 8]); 5] = [
    ("Sound", [Gain, Pan, Pitch, Partials, Tilt, Stretch, Width, Reverb]),
    ("Organism", [On, Organism, Clock, Step, Seed, Imprint, Glide, Manual]),
    (
        "Filters",
        [
            Filter1Type,
            Filter1Cutoff,
            Filter1Resonance,
            Filter1Shape,
            Filter2Type,
            Filter2Cutoff,
            Filter2Resonance,
            Filter2Shape,
        ],
    ),
    ("Tone", [UnisonCount, UnisonDetune, NoiseLevel, NoiseColour, Damping, Stiffness, Shift, Blur]),
    ("Rhythm", [Trigger, Arp, ArpOctaves, TriggerGate, TriggerSwing, TriggerAccent, Strike, StrikeDecay]),
];

pub fn add_pages(params: &HostParams, context: &mut impl RemoteControlsContext) {
    context.add_section("Patch", |section| {
        add_page(
            params,
            section,
            "Macros",
            (0..MACROS).map(|index| Param::Global(Global::macro_knob(index))),
        );
        add_page(params, section, "Patch", PATCH.map(Param::Global));
        add_page(params, section, "Effects", EFFECTS.map(Param::Global));
    });
    for layer in 0..LAYERS {
        context.add_section(format!("Layer {}", layer + 1), |section| {
            for (name, knobs) in LAYER_PAGES {
                add_page(
                    params,
                    section,
                    &format!("L{} {name}", layer + 1),
                    knobs.map(|knob| Param::Layer(layer, knob)),
                );
            }
        });
    }
}

fn add_page(
    params: &HostParams,
    section: &mut impl RemoteControlsSection,
    name: &str,
    knobs: impl IntoIterator<Item = Param>,
) {
    section.add_page(name, |page| {
        knobs.into_iter().filter_map(|param| params.get(param)).for_each(|param| param.add_to(page))
    });
}
