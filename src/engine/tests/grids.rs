use testhost::audio::{Stereo, decibels};

use crate::automata::board::Board;
use crate::automata::life::tone::Tone;
use crate::files::midi::Score;
use crate::organisms::{OfflineOrganism, Organism};
use crate::patch::Patch;
use crate::testing::{RATE_HZ, Rig, assert_near, key_hz, patch, render};
use crate::transport::Transport;

/// Life alone, on steps of a second, with cells at these places.
fn life(settings: &str, cells: &[(usize, usize)]) -> Patch {
    let life = "l1.organism=life l1.imprint=1 l1.life.start=drawn l1.revive=off l1.sync=off l1.rate=1";
    let mut patch = patch("Saw", &format!("{life} {settings}"));
    patch.design.layers[0].cells = Some(Box::new(Board::from_fn(14, 14, |x, y| cells.contains(&(x, y)))));
    patch
}

#[test]
fn a_cell_plays_partials_2_to_9_of_its_quadrants_note_detuned_by_its_place_and_no_fundamental() {
    for (x, y, semitones) in [(1, 5, 0), (13, 0, 5), (3, 9, 10), (7, 13, 15)] {
        // A lone newborn holds from 1/9 of the step to 0.686.
        let audio = Rig::new(&life("", &[(x, y)])).press(57).run(0.7).between(0.12, 0.68);
        let note_hz = key_hz(57 + semitones);
        let ratios = [
            2.0 + ((x % 7) as f64 - 3.0) * 0.035,
            3.0 + ((y % 7) as f64 - 3.0) * 0.035,
            4.0,
            5.0,
            6.0,
            7.0,
            8.0,
            9.0,
        ];
        for (number, ratio) in (2..).zip(ratios) {
            assert_near(audio.cents_from(ratio * note_hz), 0.0, 0.01);
            assert_near(
                audio.level_at(ratio * note_hz) * f64::from(number) / audio.level_at(4.0 * note_hz),
                4.0,
                0.001,
            );
        }
        let is_other = |hz: f64| ratios.iter().all(|ratio| (hz - ratio * note_hz).abs() > 15.0);
        assert!(decibels(audio.loudest(is_other) / audio.rms()) < -100.0);
    }
}

#[test]
fn a_cell_waits_swells_holds_and_fades_past_its_generation_from_its_emptier_side() {
    // Two cells astride the quadrants' border each have one neighbour, and both die.
    let audio = Rig::new(&life("l1.life.interval2=7", &[(6, 3), (7, 3)])).press(81).run(2.0);
    let level = |at_s: f64| audio.between(at_s - 0.01, at_s + 0.01).level_at(4.0 * 880.0);
    let tone = Tone::of_unit_step(false, 1).in_step(1.0);
    for at_s in [0.1, 0.18, 0.5, 0.9, 1.3, 1.6] {
        assert_near(level(at_s) / level(0.4), (tone.level_at(at_s as f32) / tone.level).into(), 0.01);
    }
    let held = audio.between(0.3, 0.6);
    let left_only = Stereo { right: held.left.clone(), ..held.clone() };
    assert_near((left_only.level_at(3520.0) / held.level_at(3520.0)).powi(2), 1.5, 0.001);
}

#[test]
fn a_crowded_cell_rings_in_a_smaller_room_than_a_lonely_one() {
    let ring = |cells: &[(usize, usize)]| {
        let patch =
            life("l1.reverb=1 l1.life.birth=none l1.life.survival=none l1.rate=10 l1.life.pace=1", cells);
        let audio = Rig::new(&patch).press(69).run(2.0);
        decibels(audio.between(1.0, 2.0).rms() / audio.between(0.0, 0.3).rms())
    };
    let full: Vec<_> = (0..196).map(|cell| (cell % 14, cell / 14)).collect();
    assert!(ring(&[(3, 3)]) > -40.0 && ring(&full) < -80.0, "{} {}", ring(&[(3, 3)]), ring(&full));
}

/// When each of the first generations begins.
fn onsets_s(patch: &Patch, count: usize) -> Vec<f64> {
    let (mut rig, mut onsets) = (Rig::new(patch), Vec::new());
    for millisecond in 0.. {
        rig.run(0.001);
        if rig.snapshot().generation == onsets.len() as i64 {
            onsets.push(f64::from(millisecond) / 1000.0);
        }
        if onsets.len() == count {
            break;
        }
    }
    onsets
}

#[test]
fn a_step_shortens_as_the_population_grows_and_can_stay_on_the_beat_grid() {
    let gliders = "l1.organism=life l1.life.start=two_gliders l1.life.pace=0.1";
    let onsets = onsets_s(&patch("Init", &format!("{gliders} l1.life.snap=off")), 19);
    for (generation, population) in [(3, 10.0), (10, 14.0), (15, 18.0), (16, 26.0)] {
        let expected_s = 0.125 / 0.1_f64.powf(5.0 * (10.0 - population) / 196.0);
        assert_near(onsets[generation + 1] - onsets[generation], expected_s, 0.0025);
    }
    let snapped = onsets_s(&patch("Init", gliders), 19);
    assert!(
        snapped.iter().all(|onset| (onset + 0.003) % 0.0625 < 0.005) && snapped[18] < 18.0 * 0.125 - 0.05
    );
}

#[test]
fn the_two_gliders_patch_is_the_papers_piece() {
    let patch = patch("Two Gliders", "l1.reverb=0");
    let mut song = patch.clone();
    song.values.set(crate::params::Param::Layer(0, crate::params::Knob::Clock), 1.0);
    assert_near(onsets_s(&song, 3)[2], 6.0, 0.003);
    let audio = Rig::new(&patch).press(36).run(9.0).between(3.0, 9.0);
    let below = audio.loudest(|hz| hz < 1.5 * key_hz(36));
    assert!(decibels(below / audio.rms()) < -70.0 && audio.level_at(4.0 * key_hz(36)) > 0.002);
}

fn harmonics(audio: &Stereo, fundamental_hz: f64) -> Vec<f64> {
    let levels: Vec<f64> =
        (1..=100).map(|number| audio.level_at(f64::from(number) * fundamental_hz)).collect();
    unit(&levels)
}

fn unit(values: &[f64]) -> Vec<f64> {
    let norm = values.iter().map(|value| value * value).sum::<f64>().sqrt();
    values.iter().map(|value| value / norm).collect()
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

fn histograms(patch: &Patch) -> impl Iterator<Item = Vec<f64>> + use<> {
    let mut offline = OfflineOrganism::new(patch, 0);
    std::iter::repeat_with(move || {
        let Organism::Hodge(voicing) = offline.organism() else { panic!("another organism") };
        let mut counts = vec![0.0; 256];
        voicing.hodge().cells().iter().for_each(|&state| counts[usize::from(state)] += 1.0);
        offline.step();
        counts
    })
}

#[test]
fn harmonic_j_of_a_hodge_note_is_bin_k_plus_j_less_the_median() {
    let spirals = "l1.hodge.e.k=40 l1.hodge.e.r1=8 l1.hodge.e.r2=1 l1.hodge.settle=400 l1.hodge.smoothing=1";
    for contrast in [0.0, 1.0] {
        let settings = format!(
            "l1.organism=hodge l1.imprint=1 l1.step=1/4 l1.clock=note l1.hodge.contrast={contrast} {spirals}"
        );
        let patch = patch("Saw", &settings);
        let audio = render(&patch, &Score::chord(&[45], 9.0, None), RATE_HZ, 512, 2.0);
        for (generation, counts) in (0..4).zip(histograms(&patch)) {
            let mut sorted = counts[1..255].to_vec();
            sorted.sort_by(f64::total_cmp);
            let expected: Vec<f64> =
                counts[41..=140].iter().map(|count| (count - contrast * sorted[127]).max(0.0)).collect();
            let heard = audio.between(0.5 * f64::from(generation) + 0.1, 0.5 * f64::from(generation + 1));
            assert!(distance(&harmonics(&heard, 110.0), &unit(&expected)) < 0.001);
        }
    }
}

#[test]
fn a_zone_from_the_centre_crossfades_the_histogram_from_set_e_to_set_o() {
    for seed in 1..=4 {
        let mean = |settings: &str| {
            let patch = patch(
                "Init",
                &format!("l1.organism=hodge l1.clock=free l1.seed={seed} l1.hodge.growth=0.5 {settings}"),
            );
            let last = histograms(&patch).skip(300).take(512);
            last.fold(vec![0.0; 256], |sum, counts| {
                sum.iter().zip(counts).map(|(sum, count)| sum + count / 4096.0 / 512.0).collect()
            })
        };
        let l1 = |a: Vec<f64>| a.iter().zip(mean("l1.hodge.e.k=30")).map(|(a, b)| (a - b).abs()).sum::<f64>();
        let (grown, pure_e) = (l1(mean("l1.hodge.zone=centre")), l1(mean("")));
        println!("seed {seed}: {grown:.3} from pure O, where E is {pure_e:.3}");
        assert!(grown < 0.06 && pure_e > 0.3);
    }
}

#[test]
fn the_rich_attack_changes_more_than_its_sustain_and_the_crossfade_ends_on_the_harmonics() {
    let spectra = |name: &str, settings: &str, times_s: [f64; 4]| {
        let audio = render(
            &patch(name, &format!("l1.reverb=0 l1.env.on=off {settings}")),
            &Score::chord(&[45], 99.0, None),
            RATE_HZ,
            512,
            times_s[3] + 0.2,
        );
        times_s.map(|at_s| harmonics(&audio.between(at_s, at_s + 0.15), 110.0))
    };
    for seed in 1..=3 {
        let [a, b, c, d] = spectra("Rich Attack", &format!("l1.seed={seed}"), [0.0, 0.5, 3.0, 3.5]);
        println!("attack {:.2}, sustain {:.2}", distance(&a, &b), distance(&c, &d));
        assert!(distance(&a, &b) > 2.0 * distance(&c, &d));
    }
    let crossfade =
        render(&patch("Crossfade", "l1.reverb=0"), &Score::chord(&[45], 99.0, None), RATE_HZ, 512, 9.5);
    let on_harmonics_db = |from_s: f64| {
        let (audio, is_harmonic) =
            (crossfade.between(from_s, from_s + 0.4), |hz: f64| (hz + 25.0) % 110.0 < 50.0);
        decibels(audio.loudest(is_harmonic) / audio.loudest(|hz| !is_harmonic(hz)))
    };
    assert!(on_harmonics_db(0.3) < -20.0 && on_harmonics_db(9.0) > 40.0);
}

/// The peaks within 30 dB of the highest, in 200 ms.
fn count_partials(audio: &Stereo, from_s: f64) -> usize {
    let levels: Vec<f64> =
        audio.between(from_s, from_s + 0.2).spectrum().into_iter().map(|(_, level)| level).collect();
    let floor = levels.iter().fold(0.0, |most, level| level.max(most)) / 31.6;
    levels.windows(3).filter(|three| three[1] > floor && three[1] > three[0] && three[1] >= three[2]).count()
}

#[test]
fn rich_attack_has_half_as_many_partials_again_in_its_attack_but_not_without_its_zone() {
    for seed in 1..=5 {
        let [with_zone, without] = ["half", "none"].map(|zone| {
            let patch = patch("Rich Attack", &format!("l1.seed={seed} l1.hodge.zone={zone} l1.reverb=0"));
            let audio = render(&patch, &Score::chord(&[48], 9.0, None), RATE_HZ, 512, 3.2);
            let full = [2.0, 2.5, 3.0].map(|from_s| count_partials(&audio, from_s));
            3.0 * count_partials(&audio, 0.0) as f64 / full.iter().sum::<usize>() as f64
        });
        println!("seed {seed}: {with_zone:.2} times, and {without:.2} without the zone");
        assert!(with_zone >= 1.5 && without < 1.2);
    }
}

#[test]
fn by_zone_the_zone_sounds_on_the_harmonics_and_the_rest_at_the_offset_by_their_shares() {
    let power_at = |settings: &str, offset: f64| -> f64 {
        let by_zone = "l1.organism=hodge l1.imprint=1 l1.hodge.mapping=by_zone l1.hodge.growth=0 l1.hodge.o.k=24 l1.step=1/1";
        let audio = Rig::new(&patch("Saw", &format!("{by_zone} {settings}"))).press(33).steady();
        let level = |number: u8| audio.level_at(55.0 * (f64::from(number) + offset)) / 0.125;
        (1..=255).map(|number| level(number).powi(2)).sum()
    };
    // In generation 0 the two halves have the same histogram.
    assert_near(power_at("l1.hodge.zone=half", 0.0), 0.5, 0.01);
    assert_near(power_at("l1.hodge.zone=half", 0.5), 0.5, 0.01);
    assert_near(power_at("l1.hodge.zone=centre l1.hodge.offset=0.3", 0.3), 1.0, 0.01);
    assert_near(power_at("l1.hodge.zone=none", 0.0), 1.0, 0.01);
}

#[test]
fn settling_is_spread_over_frames_and_done_before_a_note_needs_it() {
    let settings = "l1.organism=hodge l1.clock=note l1.hodge.size=128 l1.hodge.settle=400";
    let expected = Rig::new(&patch("Init", settings)).press(45).run(0.3);
    let mut rig = Rig::new(&patch("Init", ""));
    rig.set(settings).run(0.02);
    assert!(rig.snapshot().organism.spec().id != "hodge");
    rig.run(0.3);
    assert!(rig.press(45).run(0.3) == expected);
}

#[test]
fn every_organism_chosen_on_init_is_about_as_loud_and_keeps_moving() {
    for organism in &crate::params::choices::ORGANISM_NAMES[1..] {
        for clock in ["note", "song", "free"] {
            let audio = Rig::new(&patch("Init", &format!("l1.organism={organism} l1.clock={clock}")))
                .press(48)
                .run(20.0);
            for second in [1.0, 9.0, 18.0] {
                let (early, late) =
                    (audio.between(second, second + 0.5), audio.between(second + 0.7, second + 1.2));
                assert_near(decibels(early.rms()), -23.0, 6.0);
                let levels = |audio: &Stereo| {
                    unit(&audio.spectrum().into_iter().map(|(_, level)| level).collect::<Vec<_>>())
                };
                assert!(
                    distance(&levels(&early), &levels(&late)) > 0.05,
                    "{organism} on the {clock} clock at {second} s"
                );
            }
        }
    }
}

#[test]
fn every_organism_that_does_not_listen_sounds_the_same_after_a_jump() {
    for organism in crate::params::choices::ORGANISM_NAMES.iter().filter(|name| **name != "listeners") {
        let patch = patch(
            "Init",
            &format!("l1.organism={organism} l1.reverb=0 l1.step=1/64 l1.cycle=700 l1.life.snap=off"),
        );
        let [mut from_the_top, mut jumped] = [0; 2].map(|_| Rig::offline(&patch));
        from_the_top.run(40.0);
        jumped.0.follow(&Transport { is_playing: true, beats: Some(80.0), ..Transport::default() });
        let [expected, heard] = [from_the_top, jumped].map(|mut rig| rig.press(48).run(5.0));
        assert!(
            expected.rms() > 0.02 && heard.difference_db(&expected) < -90.0,
            "{organism}: {}",
            heard.difference_db(&expected)
        );
    }
}

#[test]
fn changing_the_organism_or_its_size_under_a_note_does_not_click() {
    let organisms = crate::params::choices::ORGANISM_NAMES;
    for (from, to) in organisms.iter().flat_map(|from| organisms.iter().map(move |to| (from, to))) {
        for clock in ["note", "song"] {
            let dark =
                format!("l1.organism={from} l1.clock={clock} l1.partials=3 l1.imprint=0.9 l1.reverb=0");
            let mut rig = Rig::new(&patch("Init", &dark));
            let mut audio = rig.press(24).run(0.5);
            audio.append(
                &rig.set(&format!("l1.organism={to} l1.life.size=20 l1.hodge.size=32 l1.elementary.width=9"))
                    .run(0.5),
            );
            // A cut would leave a corner of about 0.1.
            assert!(
                audio.sharpest_corner() < 0.003,
                "{from} to {to} on the {clock} clock: {}",
                audio.sharpest_corner()
            );
        }
    }
}

#[test]
fn each_layer_sends_its_own_share_to_the_reverb() {
    let tail = |settings: &str| {
        let second = "l2.on=on l2.pitch=7 l2.partials=1 l2.organism=none l2.env.on=off";
        let mut rig = Rig::new(&patch("Sine", &format!("{second} {settings}")));
        rig.press(69).run(0.5);
        let audio = rig.lift(69).run(0.6).between(0.1, 0.6);
        [440.0, key_hz(76)].map(|hz| audio.level_at(hz))
    };
    let full = tail("l1.reverb=1 l2.reverb=1");
    assert!(full[0] > 0.003 && full[1] > 0.003);
    for (first, second) in [(0.5, 0.0), (0.0, 0.25), (0.3, 0.9)] {
        let heard = tail(&format!("l1.reverb={first} l2.reverb={second}"));
        assert_near(heard[0] / full[0], first, 0.001);
        assert_near(heard[1] / full[1], second, 0.001);
    }
}

#[test]
fn automating_life_on_the_song_clock_does_not_mute_it() {
    let mut rig = Rig::new(&patch("Init", "l1.organism=life l1.imprint=1 l1.reverb=0"));
    let steady = rig.press(48).run(0.6).between(0.3, 0.6);
    let mut ramped = rig.run(0.0);
    (0..200).for_each(|block| {
        ramped.append(&rig.set(&format!("l1.life.pace={}", 0.5 + 0.002 * f64::from(block))).run(0.003))
    });
    assert_near(decibels(ramped.rms() / steady.rms()), 0.0, 3.0);
}

#[test]
fn revive_restarts_a_grid_of_blinkers_unless_it_began_with_them() {
    let populations = |picture: &str| {
        let mut patch = patch("Init", "l1.organism=life l1.life.start=drawn l1.life.size=20");
        patch.design.layers[0].cells = Some(Box::new(Board::from_picture(picture)));
        let mut offline = OfflineOrganism::new(&patch, 0);
        [0; 24].map(|_| {
            let Organism::Life(voicing) = offline.organism() else { panic!("another organism") };
            let population = (400.0 * voicing.life.population()).round();
            offline.step();
            population
        })
    };
    assert_eq!(populations("OOO"), [3.0; 24]);
    // The T-tetromino turns into four blinkers in nine generations.
    let tetromino = populations("OOO/.O.");
    assert_eq!((&tetromino[9..12], &tetromino[11..22]), (&[12.0, 12.0, 4.0][..], &tetromino[..11]));
}

#[test]
fn a_chord_of_large_grids_steps_a_few_voices_a_frame_and_all_within_6_ms() {
    let mut rig = Rig::new(&patch("Init", "l1.organism=hodge l1.hodge.size=128 l1.clock=note"));
    (40..56).for_each(|key| _ = rig.press(key));
    // The newest voice is the last in line.
    let generations = [0.127, 0.005, 0.12, 0.005].map(|seconds| {
        rig.run(seconds);
        rig.snapshot().generation
    });
    assert_eq!(generations, [0, 1, 1, 2]);
}
