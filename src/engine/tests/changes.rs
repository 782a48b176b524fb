//! Changes under a sounding note.

use crate::files::factory;
use crate::organisms;
use crate::params::{Global, Kind, Knob, LAYERS, Param};
use crate::patch::Patch;
use crate::testing::{Rig, patch, released, released_path, some_factory_names};

/// A full sine that is cut leaves a corner of up to 0.125, and one that is faded in a single hop 0.002.
const CLICK: f64 = 0.001;
/// A load moves level, pitch and spectrum all at once, so it may be twice as steep.
const CLICK_AT_LOAD: f64 = 0.125 / 64.0;

/// `patch` with few partials, so that a click stands out from it.
fn dark(mut patch: Patch) -> Patch {
    for layer in 0..LAYERS {
        patch.values.set(Param::Layer(layer, Knob::Partials), 3.0);
        patch.design.layers[layer].routing.remove_route(Knob::Partials);
    }
    patch
}

/// A rig that has just been reset to `patch`, with a low key down.
fn start<'a>(rig: &'a mut Rig, patch: &Patch) -> &'a mut Rig {
    rig.load(patch).0.reset();
    rig.press(24)
}

/// How much sharper the sharpest corner is across a change, than twice that of either sound alone.
fn click(rig: &mut Rig, from: &Patch, to: &Patch) -> f64 {
    let mut audio = start(rig, from).run(0.2);
    let before = audio.sharpest_corner();
    audio.append(&rig.load(to).run(0.15));
    if audio.sharpest_corner() < 2.0 * before + CLICK {
        return 0.0;
    }
    let alone = [from, to].map(|patch| start(rig, patch).run(0.35).sharpest_corner());
    audio.sharpest_corner() - 2.0 * alone[0].max(alone[1])
}

fn assert_no_load_clicks(pairs: impl Iterator<Item = [Patch; 2]>) {
    let mut rig = Rig::new(&Patch::default());
    let mut clicks = Vec::new();
    for [from, to] in pairs.map(|pair| pair.map(dark)) {
        let corner = click(&mut rig, &from, &to);
        if corner > CLICK_AT_LOAD {
            clicks.push(format!("{} to {}: {corner:.4}", from.about.name, to.about.name));
        }
    }
    assert!(clicks.is_empty(), "{clicks:#?}");
}

#[test]
fn no_load_between_a_factory_patch_and_sine_clicks() {
    let both_ways = |name| [[name, "Sine"], ["Sine", name]].map(|pair| pair.map(|name| patch(name, "")));
    assert_no_load_clicks(some_factory_names().flat_map(both_ways));
}

#[test]
fn no_load_between_two_neighbours_in_the_library_clicks() {
    // A load starts the organ's key click and a chime, whose attacks cannot be told from a click.
    let names = factory::names().filter(|name| !["Rotary Cells", "Wind Chimes"].contains(name));
    let patches: Vec<Patch> = names.map(|name| patch(name, "")).collect();
    assert_no_load_clicks(patches.windows(2).map(|pair| [pair[0].clone(), pair[1].clone()]));
}

#[test]
fn no_load_between_two_patches_of_the_first_release_clicks() {
    let patches = factory::names().filter(|name| released_path(name).exists()).map(|name| released(name, ""));
    let patches: Vec<Patch> = patches.collect();
    assert_eq!(patches.len(), 68);
    assert_no_load_clicks(patches.windows(2).map(|pair| [pair[0].clone(), pair[1].clone()]));
}

#[test]
fn a_layer_that_a_load_switches_off_fades_out_with_the_sound_that_it_had() {
    let sine = patch("Sine", "");
    let mut rig = Rig::new(&sine);
    for hidden in
        ["l2.noise.level=60 l2.filter1.type=low_24 l2.filter1.cutoff=100", "l2.spectrum=sine", "l2.gain=-60"]
    {
        let from = patch("Sine", &format!("l2.on=on l2.imprint=0 l2.reverb=0 {hidden}"));
        let corner = click(&mut rig, &from, &sine);
        assert!(corner <= CLICK, "{hidden}: {corner}");
    }
}

#[test]
fn no_note_rises_while_a_load_fades_its_layer_out() {
    let envelopes = ["low_odd", "low_even", "high_odd", "high_even"];
    let pluck = envelopes.map(|name| format!("l1.env.{name}.decay=20 l1.env.{name}.sustain=0")).join(" ");
    let from = patch("Sine", &format!("l1.env.on=on l1.organism=life l1.imprint=0 {pluck}"));
    // The key is held, struck again, or joined by another.
    for key in [None, Some(60), Some(67)] {
        let mut rig = Rig::new(&from);
        rig.press(60).run(0.5);
        rig.load(&patch("Sine", ""));
        key.into_iter().for_each(|key| _ = rig.lift(key).press(key));
        let audio = rig.run(0.05);
        assert!(audio.between(0.0, 0.008).peak() == 0.0, "{key:?}");
        assert!(key.is_none() || audio.between(0.02, 0.05).peak() > 0.1, "{key:?}");
    }
}

#[test]
fn the_saw_that_two_sounds_both_hide_does_not_flash_between_them() {
    let own = |organism: &str| patch("Init", &format!("l1.organism={organism} l1.imprint=1 l1.reverb=0"));
    let sounds = [
        own("life"),
        own("flock"),
        own("listeners"),
        patch("Sine", ""),
        released("Starlings", "l1.reverb=0"),
    ];
    let mut rig = Rig::new(&sounds[0]);
    for (index, from) in sounds.iter().enumerate() {
        for (other, to) in sounds.iter().enumerate() {
            // The saw's edge is a corner of about 0.05.
            let corner = click(&mut rig, from, to);
            assert!(corner <= CLICK, "from sound {index} to {other}: {corner}");
        }
    }
}

#[test]
fn a_new_step_length_on_the_song_clock_glides_to_its_generation() {
    // Generation 1 is silent, and with a step of four bars the song is in generation 0.
    let mut from = super::clock::blinker("song");
    from.values.set(Param::Layer(0, Knob::Glide), 45.0);
    let mut to = from.clone();
    to.values.set(Param::Layer(0, Knob::Step), 0.0);
    let mut rig = Rig::new(&from);
    let mut audio = rig.press(24).run(0.208);
    audio.append(&rig.load(&to).run(0.3));
    assert!(audio.between(0.3, 0.5).peak() > 0.1 && audio.between(0.1, 0.5).sharpest_corner() < 0.5 * CLICK);
}

#[test]
fn no_change_of_a_choice_a_switch_or_a_count_clicks() {
    let living = organisms::SPECS.iter().flat_map(|spec| {
        ["note", "song"].map(|clock| {
            let mut patch = dark(patch("Init", &format!("l1.clock={clock} l1.imprint=0.9")));
            organisms::choose(spec, &mut patch.values, 0);
            (format!("{} on the {clock} clock", spec.id), patch)
        })
    });
    let others =
        ["Consensus", "Bred Tines", "Rosewood"].map(|name| (name.to_owned(), dark(released(name, ""))));
    let mut rig = Rig::new(&Patch::default());
    let mut clicks = Vec::new();
    for (name, from) in living.chain(others) {
        let organism = organisms::chosen(from.values.knobs(0));
        let knobs =
            Knob::ALL.iter().filter(|&&knob| organisms::owner(knob).is_none_or(|own| own == organism));
        let globals = Global::ALL.iter().map(|&global| Param::Global(global));
        for param in knobs.map(|&knob| Param::Layer(0, knob)).chain(globals) {
            let (spec, old) = (param.spec(), from.values.get(param));
            let values: Vec<f32> = match spec.kind {
                Kind::Choice(options) => (0..options.len().min(9)).map(|option| option as f32).collect(),
                Kind::Float { .. } if matches!(param, Param::Layer(..)) => Vec::new(),
                _ => vec![spec.min, spec.constrain(old + 1.0)],
            };
            for value in values.into_iter().filter(|&value| value != old) {
                let mut to = from.clone();
                to.values.set(param, value);
                let corner = click(&mut rig, &from, &to);
                clicks.extend(
                    (corner > CLICK).then(|| format!("{name}, {} to {value}: {corner:.4}", param.id())),
                );
            }
        }
    }
    assert!(clicks.is_empty(), "{clicks:#?}");
}

#[test]
fn a_note_during_a_warm_up_does_not_leave_later_notes_with_the_old_grid() {
    let settings = "l1.organism=hodge l1.clock=note l1.reverb=0 l1.env.on=off";
    let expected = Rig::new(&patch("Init", &format!("{settings} l1.hodge.e.k=40"))).press(45).run(0.3);
    let mut rig = Rig::new(&patch("Init", settings));
    rig.press(45).run(0.1);
    rig.set("l1.hodge.e.k=40").press(50).run(0.3);
    rig.lift(45).lift(50).run(0.2);
    assert!(rig.press(45).run(0.3) == expected);
}
