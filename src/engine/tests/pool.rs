//! The pools, and the memory that an engine holds.

use testhost::audio::{Stereo, decibels};

use crate::organisms::SPECS;
use crate::params::LAYERS;
use crate::testing::{Rig, assert_near, key_hz, on_layers, patch, playing};

fn free(rig: &Rig) -> usize {
    rig.0.control.pool.available()
}

#[test]
fn an_engine_of_init_allocates_under_18_mb() {
    let (init, mut rig) = (patch("Init", ""), None);
    let allocations = allocation_counter::measure(|| rig = Some(Rig::new(&init)));
    println!("{} bytes", allocations.bytes_current);
    assert!(allocations.bytes_current < 18_000_000);
}

#[test]
fn with_no_runner_left_every_note_of_every_layer_sounds_and_nothing_is_allocated() {
    let plain = "l#.clock=note l#.spectrum=sine l#.partials=1 l#.reverb=0 l#.env.on=off l#.imprint=0.5";
    for spec in SPECS {
        let settings =
            on_layers(LAYERS, &format!("{plain} l#.{}={} l#.fine=#0", spec.chosen_by.spec().id, spec.id));
        let mut rig = Rig::new(&patch("Init", ""));
        rig.load(&patch("Init", &format!("{} voices=64", on_layers(LAYERS, "l#.clock=song"))));
        rig.automate_to(&patch(
            "Init",
            &format!("{settings} voices=64 limiter=off l8.kuramoto.mode=cluster l1.gain=-60"),
        ))
        .run(0.2);
        let [mut left, mut right] = [[0.0; 640]; 2];
        let allocations = allocation_counter::measure(|| {
            (50..114).for_each(|key| _ = rig.press(key));
            rig.0.render(&mut left, &mut right);
        });
        assert_eq!((allocations.count_total, free(&rig)), (0, 0), "{}", spec.id);
        // Layers 1 and 2 have emptied the pool. Layer 8 is 80 cents sharp.
        let audio = rig.set("l8.solo=on").run(0.6).between(0.1, 0.6);
        for key in [50.8, 80.8, 113.8] {
            assert!(decibels(audio.level_at(key_hz(key))) > -60.0, "{} has no key {key}", spec.id);
        }
        rig.midi([0xb0, 123, 0]).run(0.1);
        assert_eq!(free(&rig), 128, "{}", spec.id);
    }
}

#[test]
fn an_engine_that_is_made_for_a_patch_has_an_organism_for_its_every_note() {
    let mut rig =
        Rig::new(&patch("Init", &format!("{} voices=64", on_layers(LAYERS, "l#.clock=note l#.partials=1"))));
    let size = free(&rig);
    (30..94).for_each(|key| _ = rig.press(key));
    rig.run(0.01);
    assert_eq!(size - free(&rig), 64 * LAYERS);
}

#[test]
fn notes_take_organisms_from_checkpoints_and_a_reset_returns_them_all() {
    let mut rig = Rig::new(&patch(
        "Init",
        &format!("{} l1.clock=note voices=63", on_layers(LAYERS, "l#.cycle=16 l#.partials=1")),
    ));
    rig.0.follow(&playing(0.0, Some((1.0, 8.0))));
    rig.run(3.0);
    assert!(free(&rig) < 40);
    (30..89).for_each(|key| _ = rig.press(key));
    rig.run(0.3);
    // A note that had been refused would find the shared organism at generation 2.
    rig.press(89).run(0.002);
    assert_eq!((rig.snapshot().generation, free(&rig)), (0, 0));
    rig.0.reset();
    assert_eq!(free(&rig), 128);
}

/// How many more voices could have unison, and how many more circuits could be filtered.
fn free_for_voices(rig: &Rig) -> [usize; 2] {
    let pools = &rig.0.renderer.pools;
    [pools.unison.available(), pools.circuit_filters.available()]
}

#[test]
fn a_note_that_finds_the_unison_pool_empty_has_one_copy_until_another_note_ends() {
    let layers =
        "l#.organism=none l#.spectrum=sine l#.partials=1 l#.reverb=0 l#.env.on=off l#.unison.count=2";
    let wide = patch(
        "Sine",
        &format!("{} voices=64 limiter=off l2.unison.detune=50 l1.gain=-60", on_layers(2, layers)),
    );
    let mut rig = Rig::new(&patch("Sine", ""));
    rig.automate_to(&wide).run(0.2);
    let [mut left, mut right] = [[0.0; 640]; 2];
    let mut play = |rig: &mut Rig, keys: std::ops::Range<u8>| {
        let allocations = allocation_counter::measure(|| {
            keys.for_each(|key| _ = rig.press(key));
            rig.0.render(&mut left, &mut right);
        });
        assert_eq!(allocations.count_total, 0);
    };
    play(&mut rig, 20..52);
    assert_eq!(free_for_voices(&rig)[0], 0);
    play(&mut rig, 93..94);
    let levels = |audio: Stereo| [93.0, 93.5].map(|key| audio.between(0.2, 0.7).level_at(key_hz(key)));
    let [middle, copy] = levels(rig.run(0.7));
    assert!(decibels(middle) > -40.0 && copy < 0.001 * middle);
    let [middle_later, copy] = levels(rig.lift(20).run(0.7));
    assert!(middle_later < 0.001 * middle);
    assert_near(decibels(copy / middle), -3.01, 0.1);

    rig.midi([0xb0, 123, 0]).run(0.2);
    assert_eq!(free_for_voices(&rig), [64, 32]);
    assert_eq!(free_for_voices(&Rig::new(&wide)), [160, 32]);
}

#[test]
fn a_circuit_that_finds_the_filter_pool_empty_sounds_unfiltered_until_another_note_ends() {
    let closed = "voices=64 limiter=off l2.on=off l1.reverb=0 l1.filter1.type=low_24 l1.filter1.cutoff=20";
    let mut rig = Rig::new(&patch("Bred Brass", "l2.on=off l1.reverb=0"));
    let open = rig.press(84).run(0.4).between(0.3, 0.4).rms();
    assert_eq!(free_for_voices(&rig), [64, 32]);
    rig.automate_to(&patch("Bred Brass", closed)).0.reset();
    (72..105).filter(|&key| key != 84).for_each(|key| _ = rig.press(key));
    rig.run(0.1);
    assert_eq!(free_for_voices(&rig)[1], 0);
    assert_near(decibels(rig.press(84).run(0.4).between(0.3, 0.4).rms() / open), 0.0, 1.0);
    assert!(rig.lift(72).run(2.0).between(1.9, 2.0).rms() < 0.1 * open);

    rig.0.reset();
    rig.run(0.01);
    assert_eq!(free_for_voices(&rig), [64, 32]);
    assert_eq!(free_for_voices(&Rig::new(&patch("Bred Brass", closed))), [64, 80]);
}

#[test]
fn a_note_that_finds_no_sound_in_the_pool_is_silent_only_in_those_layers_and_a_load_leaves_none_so() {
    let layers = "l#.organism=none l#.spectrum=sine l#.partials=1 l#.reverb=0 l#.env.on=off l#.fine=#0";
    let full = patch("Sine", &format!("{} voices=64 limiter=off", on_layers(LAYERS, layers)));
    let heard_layers = |rig: &mut Rig| {
        let [mut left, mut right] = [[0.0; 640]; 2];
        rig.run(0.2);
        let allocations = allocation_counter::measure(|| {
            (50..114).for_each(|key| _ = rig.press(key));
            rig.0.render(&mut left, &mut right);
        });
        assert_eq!(allocations.count_total, 0);
        let audio = rig.run(0.6).between(0.1, 0.6);
        let is_heard = |layer: &usize| decibels(audio.level_at(key_hz(113.0 + 0.1 * *layer as f64))) > -40.0;
        (1..=LAYERS).filter(is_heard).count()
    };
    let mut rig = Rig::new(&patch("Sine", ""));
    assert_eq!(heard_layers(rig.automate_to(&full)), 320 / 64);
    rig.midi([0xb0, 123, 0]).run(0.2);
    assert_eq!(rig.0.renderer.pools.sounds.available(), 320);
    assert_eq!(heard_layers(rig.load(&full)), LAYERS);
}
