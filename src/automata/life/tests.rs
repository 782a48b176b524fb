use proptest::prelude::*;

use super::patterns::{FIGURE_EIGHT, GLIDER, OCTAGON, SPACESHIP, TWO_GLIDERS};
use super::tone::{self, Tone};
use super::*;
use crate::automata::rng::{SeededRng, Stream};
use crate::testing::{assert_near, seeded};

fn generations(picture: &str) -> impl Iterator<Item = Life> {
    std::iter::successors(Some(Life::new(14, &Board::from_picture(picture))), |life| {
        let mut next = life.clone();
        next.step(LifeRule::CONWAY);
        Some(next)
    })
}

#[test]
fn patterns_return_after_their_known_periods_on_the_papers_torus() {
    for (picture, period) in [(GLIDER, 56), (SPACESHIP, 28), (FIGURE_EIGHT, 8), (OCTAGON, 5)] {
        let first = generations(picture).next().unwrap();
        assert_eq!(
            generations(picture).skip(1).take(99).position(|life| life.rows() == first.rows()),
            Some(period - 1)
        );
    }
}

#[test]
fn two_gliders_fly_for_ten_generations_and_then_collide() {
    let populations: Vec<f32> =
        generations(TWO_GLIDERS).take(18).map(|life| (life.population() * 196.0).round()).collect();
    assert_eq!(populations[..10], [10.0; 10]);
    assert_eq!(populations[10..], [14.0, 10.0, 12.0, 12.0, 16.0, 18.0, 26.0, 10.0]);
}

#[test]
fn a_turning_blinker_has_two_births_and_two_deaths_around_its_centre() {
    let mut readings = Readings::filled(f32::NAN);
    generations("OOO").nth(1).unwrap().read(MeasureSet::LIFE, &mut readings);
    let own: Vec<f32> = MeasureSet::LIFE.iter().map(|measure| readings[measure]).collect();
    assert_eq!(own, [3.0 / 196.0, 2.0 / 196.0, 2.0 / 196.0, 6.0 / 13.0, 6.0 / 13.0]);
}

#[test]
fn every_tone_follows_the_equations_for_every_age_and_count_of_neighbours() {
    for (l, m, n) in
        [3.0, 0.125].into_iter().flat_map(|l| (0..18).map(move |i| (l, f64::from(i / 9), f64::from(i % 9))))
    {
        let tone = Tone::of_unit_step(m == 1.0, n as u8).in_step(l as f32);
        let floor = f64::max(0.02 * l, 0.005);
        let times = [
            (tone.delay_s, m * l / 4.0 + n * l / 7.0),
            (tone.crescendo_s, floor.max((1.0 + m) * l / 9.0 - n * l / 36.0)),
            (tone.hold_s, floor.max(m * l / 6.0 + (3.0 - n) * l / 8.0 + l / 5.0)),
            (tone.decrescendo_s, (2.0 - m) * l / 2.0 - l / (3.0 * (1.0 + n))),
        ];
        let level = 0.9_f64.powf(8.0 - n);
        let mut age_s = 0.0;
        for ((ours, expected), share) in times.into_iter().zip([0.0, 0.5, 1.0, 0.5]) {
            assert_near(ours.into(), expected, 1e-6);
            assert_near(tone.level_at((age_s + 0.5 * expected) as f32).into(), share * level, 1e-4);
            age_s += expected;
        }
        assert!(tone.decrescendo_s > 0.0 && age_s < Tone::longest_s(l as f32).into());
        assert_near(tone::room(n as u8).into(), 0.9 - n / 10.0, 1e-6);
    }
}

#[test]
fn balance_detuning_and_step_length_follow_the_equations() {
    for (left, right) in (0..16).map(|pair| (pair / 4, pair % 4)) {
        assert_eq!(tone::balance(left, right), 0.5_f32.powi(right.into()) - 0.5_f32.powi(left.into()));
    }
    for place in 0..7 {
        assert_near(
            tone::detuned(3.0_f32, place as f32, 7, 0.035).into(),
            3.0 + (place as f64 - 3.0) * 0.035,
            1e-6,
        );
    }
    for population in [0.0, 0.05, 0.3, 0.9] {
        let expected = (1.0 / 0.5_f64.powf(5.0 * (0.05 - population))).clamp(0.25, 4.0);
        assert_near(tone::step_ratio(0.5, 0.05, population as f32).into(), expected, 1e-6);
    }
    assert_eq!([tone::step_ratio(1.0, 0.1, 0.7), tone::step_ratio(0.5, 0.9, 0.0)], [1.0, 4.0]);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn any_rule_and_each_cells_surroundings_agree_with_counting_one_by_one(
        birth in 0..512_u16, survival in 0..512_u16, side in 14..=64_usize, seed: u32, density in 0.1..0.9_f32,
    ) {
        let mut rng = SeededRng::new(seed, Stream::Organism);
        let before = Life::new(side, &Board::from_fn(side, side, |_, _| rng.unit() < density));
        let mut life = before.clone();
        life.step(LifeRule { birth, survival });
        let column = |life: &Life, x: usize, y: usize| (0..3).map(|dy| u8::from(life.get(x % side, (y + side - 1 + dy) % side))).sum::<u8>();
        let columns = |life: &Life, x, y| [column(life, x + side - 1, y), column(life, x, y) - u8::from(life.get(x, y)), column(life, x + 1, y)];
        let expected = Board::from_fn(side, side, |x, y| {
            (if before.get(x, y) { survival } else { birth }) >> columns(&before, x, y).iter().sum::<u8>() & 1 == 1
        });
        prop_assert_eq!(life.board(), expected);
        life.visit_live_cells(|x, y, found| {
            let [left, middle, right] = columns(&life, x, y);
            assert_eq!(found, Surroundings { is_survivor: before.get(x, y), left, middle, right });
        });
    }
}
