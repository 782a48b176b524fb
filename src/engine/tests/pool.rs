//! The pools, and the memory that an engine holds.

use testhost::audio::{Stereo, decibels};

use crate::organisms::SPECS;
use crate::params::LAYERS;
use crate::testing::{Rig, assert_near, key_hz, on_layers, patch, playing, released};

fn free(rig: &Rig) -> usize {
    rig.0.control.pool.available()
}

/// Presses `keys` and renders their first 640 samples. Returns how many allocations that took.
fn allocations_to_start(rig: &mut Rig, keys: std::ops::Range<u8>) -> u64 {
    let [mut left, mut right] = [[0.0; 640]; 2];
    let allocations = allocation_counter::measure(|| {
        keys.for_each(|key| _ = rig.press(key));
        rig.0.render(&mut left, &mut right);
    });
    allocations.count_total
}

#[test]
fn an_engine_of_init_allocates_under_22_5_mb() {
    let (init, mut rig) = (patch("Init", ""), None);
    let allocations = allocation_counter::measure(|| rig = Some(Rig::new(&init)));
    println!("{} bytes", allocations.bytes_current);
    assert!(allocations.bytes_current < 22_500_000);
}

#[test]
fn with_no_runner_left_every_note_of_every_layer_sounds_and_nothing_is_allocated() {
    let plain = "l#.clock=note l#.spectrum=sine l#.partials=1 l#.reverb=0 l#.env.on=off l#.imprint=0.5";
    for spec in SPECS {
        let settings =
            on_layers(LAYERS, &format!("{plain} l#.{}={} l#.fine=#0", spec.chosen_by.spec().id, spec.id));
        let mut rig = Rig::new(&patch("Init", ""));
        rig.automate_to(&patch(
            "Init",
            &format!("{settings} voices=64 limiter=off l8.kuramoto.mode=cluster l1.gain=-60"),
        ))
        .run(0.2);
        let allocations = allocations_to_start(&mut rig, 50..114);
        assert_eq!((allocations, free(&rig)), (0, 0), "{}", spec.id);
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

fn free_for_unison(rig: &Rig) -> usize {
    rig.0.renderer.pools.unison.available()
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
    assert_eq!(allocations_to_start(&mut rig, 20..68), 0);
    assert_eq!(free_for_unison(&rig), 0);
    assert_eq!(allocations_to_start(&mut rig, 93..94), 0);
    let levels = |audio: Stereo| [93.0, 93.5].map(|key| audio.between(0.2, 0.7).level_at(key_hz(key)));
    let [middle, copy] = levels(rig.run(0.7));
    assert!(decibels(middle) > -40.0 && copy < 0.001 * middle);
    let [middle_later, copy] = levels(rig.lift(20).run(0.7));
    assert!(middle_later < 0.001 * middle);
    assert_near(decibels(copy / middle), -3.01, 0.1);

    rig.midi([0xb0, 123, 0]).run(0.2);
    assert_eq!(free_for_unison(&rig), 96);
    assert_eq!(free_for_unison(rig.load(&wide)), 160);
}

#[test]
fn automation_can_put_a_filter_on_every_note_of_a_circuit_that_was_loaded_later() {
    let closed = "l#.filter1.type=high_24 l#.filter1.cutoff=20000";
    let [open, closed] = ["", closed].map(|filter| {
        let mut rig = Rig::new(&patch("Sine", ""));
        rig.load(&released("Bred Brass", "l2.on=off")).run(0.2);
        rig.set(&format!("voices=64 limiter=off {}", on_layers(2, filter))).run(0.2);
        assert_eq!(allocations_to_start(&mut rig, 10..74), 0);
        let level = rig.run(0.4).between(0.2, 0.4).rms();
        rig.midi([0xb0, 123, 0]).run(1.0);
        assert_eq!(rig.0.renderer.pools.circuit_filters.available(), 160);
        level
    });
    // One unfiltered voice among the 128 would be about 21 dB under them all.
    assert!(decibels(closed / open) < -50.0);
}
