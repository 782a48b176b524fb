use proptest::prelude::*;

use super::flock::{CONSONANCES, Flock, FlockParams, Guide};
use super::kuramoto::Kuramoto;
use super::listeners::{Ear, ListenerParams, Listeners, RANGE_HZ};
use super::*;
use crate::automata::rng::{SeededRng, Stream};
use crate::testing::{assert_near, seeded};

fn rng(seed: u32) -> SeededRng {
    SeededRng::new(seed, Stream::Organism)
}

#[test]
fn order_follows_kuramotos_theory() {
    for count in [64, 200, 512] {
        for (ratio, expected) in [(0.5, None), (1.5, Some(0.85)), (2.0, Some(0.94)), (4.0, Some(0.99))] {
            let mut swarm = Kuramoto::new(count, &mut rng(1));
            let mut rates_hz = [0.0; MAX_AGENTS];
            rates_hz
                .iter_mut()
                .zip(swarm.deviations())
                .for_each(|(rate, deviation)| *rate = 1.0 + 0.5 * deviation);
            let mut order = 0.0;
            swarm.run(&rates_hz, ratio * 1.596 * 0.5, [0.0; 2], STEP_S, 20_000, |step, swarm| {
                order += if step >= 5000 { f64::from(swarm.order()) / 15_000.0 } else { 0.0 };
            });
            println!("{count} oscillators at {ratio} Kc: order {order:.3}");
            match expected {
                Some(expected) => assert_near(order, expected, 0.03),
                None => assert!(order < 0.15),
            }
        }
    }
}

const FLOCK_PARAMS: FlockParams = FlockParams {
    avoidance: 2.0,
    cohesion: 4.0,
    contrary: 10.0,
    jitter: 0.2,
    drive: 0.0,
    top_speed: 2.0,
    walls: [-3.0, 3.0],
    pull: 0.0,
    tones: &CONSONANCES,
    guide: Guide::Leader([0.0; 2]),
    home: 0.0,
    mobility: &[],
};

/// The flock at each step from 8 s to 12 s.
fn settled(count: usize, params: &FlockParams) -> impl Iterator<Item = Flock> {
    let mut rng = rng(2);
    let mut flock = Flock::new(count, params.walls, &mut rng, |_, rng| 0.2 * rng.gaussian());
    (0..3000).filter_map(move |step| {
        flock.step(params, &mut rng);
        (step >= 2000).then(|| flock.clone())
    })
}

fn mean(values: impl Iterator<Item = f32>) -> f64 {
    values.map(f64::from).sum::<f64>() / 1000.0
}

#[test]
fn a_flocks_spread_is_the_root_of_avoidance_over_twice_cohesion_at_any_size() {
    for (count, avoidance, cohesion) in
        [8, 64, 512].into_iter().flat_map(|count| [(count, 2.0, 4.0), (count, 6.0, 3.0)])
    {
        let spread = mean(
            settled(count, &FlockParams { avoidance, cohesion, ..FLOCK_PARAMS })
                .map(|flock| moments(flock.pitches().iter().copied()).1),
        );
        let expected = f64::from(avoidance / (2.0 * cohesion)).sqrt();
        println!("{count} boids: spread {spread:.3} for {expected:.3}");
        assert_near(spread, expected, 0.05 * expected);
    }
}

#[test]
fn a_flock_follows_a_leader_and_keeps_clear_of_a_predator() {
    let led = FlockParams { guide: Guide::Leader([1.0, 0.5]), ..FLOCK_PARAMS };
    assert_near(mean(settled(32, &led).map(|flock| moments(flock.pitches().iter().copied()).0)), 1.0, 0.05);
    assert_near(mean(settled(32, &led).map(|flock| moments(flock.pans().iter().copied()).0)), 0.5, 0.1);
    let near_key = |guide| {
        mean(
            settled(32, &FlockParams { guide, ..FLOCK_PARAMS })
                .map(|flock| flock.pitches().iter().filter(|p| p.abs() < 0.2).count() as f32),
        )
    };
    assert!(near_key(Guide::Predator([0.0; 2])) < 0.3 * near_key(FLOCK_PARAMS.guide));
}

#[test]
fn the_ears_hear_the_missing_fundamental_and_the_rate_of_crossings() {
    let hear = |ear: Ear, tones_hz: &[f32]| {
        f64::from(ear.hear(fearless_simd::Level::new(), tones_hz.iter().copied()).unwrap())
    };
    assert_near(hear(Ear::Autocorrelation, &[400.0, 600.0, 800.0]), 200.0, 0.01);
    assert_near(hear(Ear::Autocorrelation, &[440.0, 640.0, 840.0]), 212.5, 0.1);
    assert_near(hear(Ear::ZeroCrossing, &[333.0]), 333.0, 0.01);
    assert_eq!(Ear::Autocorrelation.hear(fearless_simd::Level::new(), [30.0].into_iter()), None);
}

/// For each of a minute's sixteenths at 120 BPM, whether any agent moved.
fn movements(count: usize, restlessness: f32, seed: u32) -> Vec<bool> {
    let mut rng = rng(seed);
    let mut swarm = Listeners::new(count, 220.0, |_| 220.0 * (3.0 * rng.unit()).exp2());
    let params = ListenerParams {
        ear: Ear::Autocorrelation,
        seeks_scale: false,
        restlessness,
        home_hz: 220.0,
        given_hz: None,
    };
    let step = |_| {
        swarm.step(&params, [220.0].into_iter(), &mut rng);
        swarm.origins_hz() != swarm.targets_hz()
    };
    (0..480).map(step).collect()
}

#[test]
fn listeners_settle_without_restlessness_and_keep_moving_with_it() {
    let runs = || [3, 8, 64].into_iter().flat_map(|count| (0..20).map(move |seed| (count, seed)));
    let settles = |&(count, seed): &(usize, u32)| {
        let calm = movements(count, 0.0, seed);
        calm[0] && !calm[40..].contains(&true)
    };
    let settled = runs().filter(settles).count();
    println!("{settled} of 60 runs settle within 5 s");
    // The paper's rule is known to freeze that soon in 83% of runs.
    assert!(settled >= 50);
    assert!(runs().all(|(count, seed)| {
        movements(count, 0.4, seed).chunks(24).all(|three_seconds| three_seconds.contains(&true))
    }));
}

/// Either end of a range as often as anything within it.
fn anywhere(low: f32, high: f32) -> impl Strategy<Value = f32> {
    prop_oneof![Just(low), Just(high), low..high]
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_flock_stays_finite_and_inside_its_walls_even_from_a_single_point(
        count in prop_oneof![Just(2), Just(512), 2..64_usize], forces in [anywhere(0.0, 20.0), anywhere(0.0, 40.0), anywhere(0.0, 40.0)],
        jitter in anywhere(0.0, 2.0), top_speed in anywhere(0.05, 8.0), reach in anywhere(0.1, 9.0), pull in anywhere(0.0, 1.0),
        guide in [anywhere(-4.0, 4.0), anywhere(-1.0, 1.0)], is_predator: bool, scatter in anywhere(0.0, 20.0),
    ) {
        let [avoidance, cohesion, contrary] = forces;
        let guide = if is_predator { Guide::Predator(guide) } else { Guide::Leader(guide) };
        let params = FlockParams { avoidance, cohesion, contrary, jitter, top_speed, walls: [-reach, reach], pull, guide, ..FLOCK_PARAMS };
        let mut flock = Flock::new(count, params.walls, &mut rng(1), |_, rng| scatter * rng.gaussian());
        let (mut rng, mut readings) = (rng(2), Readings::filled(0.0));
        for _ in 0..100 {
            flock.step(&params, &mut rng);
            prop_assert!(flock.pitches().iter().all(|pitch| pitch.abs() <= reach) && flock.pans().iter().all(|pan| pan.abs() <= 1.0));
            prop_assert!(flock.speeds().iter().all(|speed| speed.abs() <= top_speed));
        }
        flock.read(MeasureSet::ROWS.or(MeasureSet::FLOCK), &mut readings);
        prop_assert!(MeasureSet::ROWS.or(MeasureSet::FLOCK).iter().all(|measure| (0.0..=1.0).contains(&readings[measure])));
    }

    #[test]
    fn any_listeners_stay_in_their_range_even_in_unison(
        count in 3..=64_usize, crosses: bool, seeks_scale: bool, restlessness in anywhere(0.0, 1.0),
        home_hz in anywhere(8.0, 12_544.0), scatter in anywhere(0.0, 6.0),
    ) {
        let mut rng = rng(3);
        let mut swarm = Listeners::new(count, home_hz, |_| home_hz * (scatter * rng.unit()).exp2());
        let ear = if crosses { Ear::ZeroCrossing } else { Ear::Autocorrelation };
        for _ in 0..20 {
            swarm.step(&ListenerParams { ear, seeks_scale, restlessness, home_hz, given_hz: None }, [home_hz].into_iter(), &mut rng);
            prop_assert!(swarm.targets_hz().iter().all(|hz| (RANGE_HZ[0]..=RANGE_HZ[1]).contains(hz)) && swarm.fundamental_hz().is_finite());
        }
    }
}

/// On x86-64 the baseline is SSE2, which has no fused multiply-add.
#[test]
fn every_swarm_has_the_same_generations_on_the_baseline_and_on_the_widest_vectors() {
    use fearless_simd::Level;
    let [baseline, widest] = [Level::baseline(), Level::new()].map(|simd| {
        let rng = &mut SeededRng::new(7, Stream::Organism);
        let mut flock = Flock::new(100, [-3.0, 3.0], rng, |_, rng| 0.4 * rng.gaussian());
        let mut oscillators = Kuramoto::new(100, rng);
        let mut listeners = Listeners::new(20, 220.0, |_| rng.between(200.0, 2000.0));
        (flock.simd, oscillators.simd, listeners.simd) = (simd, simd, simd);
        let listener_params = ListenerParams {
            ear: Ear::Autocorrelation,
            seeks_scale: false,
            restlessness: 0.3,
            home_hz: 220.0,
            given_hz: None,
        };
        let rates_hz: Vec<f32> = (0..104).map(|_| 3.0 + rng.gaussian()).collect();
        for _ in 0..500 {
            flock.step(&FLOCK_PARAMS, rng);
            oscillators.run(&rates_hz, 1.6, [0.0; 2], 0.004, 1, |_, _| ());
            listeners.step(&listener_params, [220.0, 330.0].into_iter(), rng);
        }
        [flock.pitches(), flock.pans(), oscillators.phases(), listeners.targets_hz()].map(<[f32]>::to_vec)
    });
    assert_eq!(baseline, widest);
}
