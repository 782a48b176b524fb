use proptest::prelude::*;

use super::*;
use crate::automata::rng::{SeededRng, Stream};
use crate::testing::{assert_near, seeded};

fn soup(side: usize, states: usize, seed: u32) -> Hodge {
    let mut rng = SeededRng::new(seed, Stream::Settling);
    Hodge::new(side, states, |_, _| (rng.unit() * states as f32) as u8)
}

fn run(hodge: &mut Hodge, constants: Constants, generations: usize) {
    (0..generations).for_each(|_| hodge.step(constants, constants, &Board::empty(1, 1)));
}

fn read(hodge: &Hodge, measure: Measure) -> f64 {
    let mut readings = Readings::filled(f32::NAN);
    hodge.read([measure].into_iter().collect(), &mut readings);
    readings[measure].into()
}

#[test]
fn the_reference_grid_gives_the_reference_sums() {
    let mut hodge = Hodge::new(8, 64, |x, y| ((7 * y + 13 * x + 5 * x * y) % 64) as u8);
    for expected in [1808, 2199, 2575, 2959, 3342, 3727, 4025, 441, 19, 162] {
        assert_eq!(hodge.cells().iter().map(|&state| u32::from(state)).sum::<u32>(), expected);
        run(&mut hodge, Constants { k: 6, r1: 2, r2: 2 }, 1);
    }
}

#[test]
fn a_healthy_grid_stays_dead_and_an_even_one_has_full_entropy() {
    let mut hodge = Hodge::new(16, 64, |_, _| 0);
    run(&mut hodge, Constants::spirals(64), 5);
    assert!(hodge.is_dead() && read(&hodge, Measure::Entropy) == 0.0);
    let even = Hodge::new(16, 16, |x, _| x as u8);
    let measures = [Measure::Entropy, Measure::MeanState, Measure::IllShare, Measure::RunBlack4];
    measures
        .into_iter()
        .zip([1.0, 0.5, 1.0 / 16.0, 0.5])
        .for_each(|(measure, value)| assert_near(read(&even, measure), value, 1e-6));
}

#[test]
fn both_behaviours_have_their_swing_and_period() {
    for (states, seed) in [64, 128, 256].into_iter().flat_map(|states| (0..4).map(move |seed| (states, seed)))
    {
        let behaviours = [
            (Constants::quasi_synchronic(states), 32, 0.7..1.0, 13.0..14.5),
            (Constants::spirals(states), 400, 0.0..0.3, 7.0..8.5),
        ];
        for (constants, settle, swings, periods) in behaviours {
            let mut hodge = soup(64, states, seed);
            run(&mut hodge, constants, settle);
            let (mut least, mut greatest, mut ill) = (1.0_f64, 0.0_f64, 0.0);
            for _ in 0..256 {
                run(&mut hodge, constants, 1);
                let mean = read(&hodge, Measure::MeanState);
                (least, greatest, ill) =
                    (least.min(mean), greatest.max(mean), ill + read(&hodge, Measure::IllShare));
            }
            let (swing, period) = (greatest - least, 256.0 / ill);
            assert!(
                swings.contains(&swing) && periods.contains(&period),
                "{constants:?}, seed {seed}: {swing}, {period}"
            );
        }
    }
}

#[test]
fn the_zone_fills_in_its_expected_time_from_the_centre_and_from_half() {
    for growth in [0.1, 0.25] {
        let fill_time = |start: &dyn Fn(&mut SeededRng) -> Board| {
            let times = (0..6).map(|seed| {
                let rng = &mut SeededRng::new(seed, Stream::Organism);
                let mut zone = start(rng);
                (0..10_000)
                    .take_while(|_| {
                        zone.share() < 1.0 && {
                            growth::step(&mut zone, growth, false, rng);
                            true
                        }
                    })
                    .count()
            });
            times.sum::<usize>() as f64 / 6.0 * f64::from(growth) / 64.0
        };
        let from_centre = fill_time(&|_| Board::from_fn(64, 64, |x, y| (x, y) == (32, 32)));
        let from_half = fill_time(&|_| Board::from_fn(64, 64, |x, _| x < 32));
        let from_scattered = fill_time(&|rng| Board::from_fn(64, 64, |_, _| rng.unit() < 0.5));
        println!(
            "growth {growth}: {from_centre:.2}, {from_half:.2} and {from_scattered:.2} sides over growth"
        );
        assert_near(from_centre, 1.5, 0.2);
        assert_near(from_half, 0.6, 0.1);
    }
}

#[test]
fn only_in_the_voter_model_does_the_zone_ever_shrink() {
    for is_voter in [false, true] {
        let (mut zone, mut rng) =
            (Board::from_fn(32, 32, |x, _| x < 16), SeededRng::new(1, Stream::Organism));
        let shrinks = (0..30).any(|_| {
            let before = zone.share();
            growth::step(&mut zone, 0.5, is_voter, &mut rng);
            zone.share() < before
        });
        assert_eq!(shrinks, is_voter);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn each_cell_follows_the_papers_rule_with_the_constants_of_its_zone(
        side in 8..=128_usize, states in 8..=256_u32, sets in [(1..=128_u32, 1..=16_u32, 1..=16_u32), (1..=128_u32, 1..=16_u32, 1..=16_u32)], seed: u32,
    ) {
        let [empty, occupied] = sets.map(|(k, r1, r2)| Constants { k, r1, r2 });
        let mut rng = SeededRng::new(seed, Stream::Organism);
        let zone = Board::from_fn(side, side, |_, y| y % 3 == 0 || y % 3 == 1 && rng.unit() < 0.5);
        let before = Hodge::new(side, states as usize, |_, _| ((2.0 * rng.unit() - 0.5) * states as f32) as u8);
        let mut hodge = before.clone();
        hodge.step(empty, occupied, &zone);
        for (index, &state) in hodge.cells().iter().enumerate() {
            let (x, y) = (index % side, index / side);
            let around = (0..9).map(|n| u32::from(before.cells()[(y + side - 1 + n / 3) % side * side + (x + side - 1 + n % 3) % side]));
            let count = |range: std::ops::Range<u32>| around.clone().filter(|m| range.contains(m)).count() as u32;
            let (a, b, s) = (count(1..states - 1), count(states - 1..states), around.clone().sum::<u32>());
            let round = |top: u32, bottom: u32| (2 * top + bottom) / (2 * bottom);
            let Constants { k, r1, r2 } = if zone.get(x, y) { occupied } else { empty };
            let expected = match u32::from(before.cells()[index]) {
                0 => round(a, r1) + round(b, r2),
                m if m == states - 1 => 0,
                _ => round(s, a) + k,
            };
            prop_assert_eq!(u32::from(state), expected.min(states - 1));
        }
    }
}
