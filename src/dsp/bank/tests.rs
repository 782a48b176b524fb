use std::f64::consts::TAU;

use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

/// Frequency, left level, right level and starting phase.
type Sinusoid = (f32, f32, f32, f32);

const HOPS: usize = 12;

fn render(rate_hz: f32, simd: Level, tones: &[Sinusoid], onset: usize) -> [Vec<f32>; 2] {
    let mut bank = Bank::new(rate_hz, simd);
    let hop = bank.hop();
    let mut partials =
        Partials { vectors: tones.len().div_ceil(ROW_LANES), gain: 1.0, ..Partials::default() };
    let mut phases = Row::filled(0.0);
    for (index, &(frequency_hz, left, right, phase)) in tones.iter().enumerate() {
        partials.frequency_hz.0[index] = frequency_hz;
        partials.left.0[index] = left;
        partials.right.0[index] = right;
        phases.0[index] = phase;
    }
    let mut output = [vec![0.0; (HOPS + 1) * hop], vec![0.0; (HOPS + 1) * hop]];
    for frame in 0..HOPS {
        bank.add(&partials, &mut phases.0, (frame == 0).then_some(hop - onset));
        let mut buses = std::array::from_fn(|_| vec![0.0; 2 * hop]);
        bank.finish(if frame == 0 { onset } else { 0 }, &mut buses);
        for (channel, bus) in output.iter_mut().zip(buses) {
            channel[frame * hop..].iter_mut().zip(bus).for_each(|(sum, sample)| *sum += sample);
        }
    }
    output.map(|channel| channel[..HOPS * hop].to_vec())
}

fn tones() -> impl Strategy<Value = Vec<Sinusoid>> {
    prop::collection::vec((0.0..1.0_f32, -1.0..1.0_f32, -1.0..1.0_f32, -0.5..0.5_f32), 1..20)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_bank_sounds_the_sum_of_its_sines_from_the_onset(
        mut tones in tones(),
        rate_hz in prop::sample::select(vec![8000.0_f32, 22_050.0, 44_100.0, 48_000.0, 192_000.0]),
        onset_share in 0.0..1.0_f32,
    ) {
        let bank = Bank::new(rate_hz, Level::new());
        let hop = bank.hop();
        let onset = (onset_share * hop as f32) as usize;
        tones.iter_mut().for_each(|tone| tone.0 *= bank.ceiling_hz());
        let [left, right] = render(rate_hz, Level::new(), &tones, onset);

        for sample in 0..HOPS * hop {
            let elapsed = sample as f64 - onset as f64;
            let fade = (elapsed / (hop - onset) as f64).clamp(0.0, 1.0);
            let mut expected = [0.0; 2];
            for &(frequency_hz, left, right, phase) in &tones {
                // The bank holds a frequency as an `f32` count of cycles a hop.
                let cycles_per_hop = f64::from(frequency_hz * (hop as f32 / rate_hz));
                let sine = (TAU * (f64::from(phase) + cycles_per_hop * elapsed / hop as f64)).sin();
                expected[0] += fade * sine * f64::from(left);
                expected[1] += fade * sine * f64::from(right);
            }
            let tolerance = 8e-6 * (tones.len() as f64).sqrt();
            prop_assert!((f64::from(left[sample]) - expected[0]).abs() < tolerance);
            prop_assert!((f64::from(right[sample]) - expected[1]).abs() < tolerance);
        }
    }

    #[test]
    fn a_sloping_frequency_sounds_as_a_linear_chirp(start_hz in 500.0..20_000.0_f64, rise_hz_per_s in -4000.0..4000.0_f64, still_hz in -300.0..300.0_f64) {
        let (mut bank, hop_s) = (Bank::new(48_000.0, Level::new()), 64.0 / 48_000.0);
        let (mut partials, mut phases) = (Partials { vectors: 1, gain: 1.0, ..Partials::default() }, [0.0; ROW_LANES]);
        (partials.left.0[0], partials.right.0[0]) = (1.0, -1.0);
        let mut buses: Buses = std::array::from_fn(|_| vec![0.0; 128]);
        for frame in 0..6 {
            let frequency_hz = start_hz + rise_hz_per_s * hop_s * f64::from(frame + 1);
            partials.frequency_hz.0[0] = frequency_hz as f32;
            partials.slope = Slope { per_s: (rise_hz_per_s / (frequency_hz - still_hz)) as f32, still_hz: still_hz as f32 };
            bank.add(&partials, &mut phases, None);
            bank.finish(0, &mut buses);
            for sample in (0..64).filter(|_| frame > 0) {
                // At the centre of the first frame, the phase has run for half a hop at that frame's frequency.
                let time_s = hop_s * (f64::from(frame) + sample as f64 / 64.0);
                let cycles = start_hz * (time_s - 0.5 * hop_s) + 0.5 * rise_hz_per_s * time_s * time_s;
                let expected = (TAU * cycles).sin() as f32;
                // With no slope in the frames, the error is up to 6e-3.
                prop_assert!((buses[0][sample] - expected).abs().max((buses[1][sample] + expected).abs()) < 1e-4);
            }
            buses.iter_mut().for_each(|bus| *bus = [&bus[64..], &[0.0; 64]].concat());
        }
    }

    #[test]
    fn each_set_of_partials_reaches_the_reverbs_at_its_own_send(
        sets in prop::collection::vec((1..200_usize, 0..4_u8, prop::bool::weighted(0.2), 20.0..110.0_f32), 1..8),
    ) {
        let (mut bank, mut expected) = (Bank::new(48_000.0, Level::new()), [[0.0; 2]; 128]);
        for (count, thirds, has_rooms, fundamental_hz) in sets {
            let level = |gain: f32| Row::from_fn(|index| if index < count { gain / (index + 1) as f32 } else { 0.0 });
            let frequency_hz = Row::from_fn(|index| (index + 1) as f32 * fundamental_hz);
            let (vectors, send, room) = (count.div_ceil(ROW_LANES), f32::from(thirds) / 3.0, Row::filled(0.25));
            let partials = Partials { vectors, frequency_hz, left: level(0.2), right: level(0.6), gain: 1.0, send, has_rooms, room, ..Partials::default() };
            bank.add(&partials, &mut [0.0; 256], None);
            let to_room = if has_rooms { 0.25 * send } else { 0.0 };
            for (sample, [hall, room]) in expected.iter_mut().enumerate() {
                let cycles = f64::from(fundamental_hz) * (sample as f64 - 32.0) / 48_000.0;
                let saw: f64 = (1..=count).map(|number| (TAU * cycles * number as f64).sin() / number as f64).sum();
                let middle = 0.4 * saw as f32 * (1.0 - (sample as f32 / 64.0 - 1.0).abs());
                *hall += (send - to_room) * middle;
                *room += to_room * middle;
            }
        }
        let mut buses: Buses = std::array::from_fn(|_| vec![0.0; 128]);
        bank.finish(0, &mut buses);
        for (sample, [hall, room]) in expected.into_iter().enumerate() {
            prop_assert!((buses[2][sample] - hall).abs() < 2e-5 && (buses[3][sample] - room).abs() < 2e-5);
        }
    }

    #[test]
    fn the_portable_path_sounds_like_the_fastest(mut tones in tones()) {
        tones.iter_mut().for_each(|tone| tone.0 *= 24_000.0);
        let fastest = render(48_000.0, Level::new(), &tones, 5).concat();
        let portable = render(48_000.0, Level::baseline(), &tones, 5).concat();
        for (a, b) in fastest.iter().zip(&portable) {
            prop_assert!((a - b).abs() < 5e-6);
        }
    }
}

#[test]
fn a_hop_is_never_longer_than_one_and_a_half_milliseconds() {
    for rate_hz in (8000..=384_000).step_by(1175) {
        let hop = Bank::new(rate_hz as f32, Level::new()).hop();
        assert!(hop as f32 / rate_hz as f32 <= 0.0015, "{rate_hz} Hz");
    }
}
