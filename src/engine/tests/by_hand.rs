use crate::automata::board::Board;
use crate::organisms::{self, CellRun, DishAction, Organism};
use crate::patch::Patch;
use crate::testing::{Rig, patch, playing};

const GLIDER: [(usize, usize); 5] = [(3, 2), (4, 3), (2, 4), (3, 4), (4, 4)];

fn board(cells: &[(usize, usize)]) -> Board {
    Board::from_fn(14, 14, |x, y| cells.contains(&(x, y)))
}

/// Life on steady sixteenth notes, with Revive on.
fn life(clock: &str) -> Patch {
    patch(
        "Saw",
        &format!("l1.organism=life l1.imprint=1 l1.life.pace=1 l1.life.start=random l1.clock={clock}"),
    )
}

impl Rig {
    /// Leaves only `cells` alive.
    fn paint(&mut self, cells: &[(usize, usize)]) -> &mut Self {
        let others = Board::from_fn(14, 14, |x, y| !cells.contains(&(x, y)));
        let runs = CellRun::of_boards(&board(cells), &others).into_iter().map(DishAction::Paint);
        runs.chain([DishAction::SoundPainting]).for_each(|action| self.0.act_on_organism(0, action));
        self
    }

    fn cells(&self) -> Board {
        let Organism::Life(voicing) = self.snapshot().organism else { panic!("another organism") };
        voicing.life.board()
    }
}

#[test]
fn on_every_clock_a_painted_glider_is_heard_in_its_own_generation_and_flies_on() {
    for clock in ["note", "song", "free"] {
        let mut rig = Rig::new(&life(clock));
        rig.press(57).run(1.02);
        // Revive would refill an empty grid.
        rig.paint(&[]).run(1.0);
        assert_eq!(rig.run(0.5).peak(), 0.0, "{clock}");
        let generation = rig.snapshot().generation;
        assert!(rig.paint(&GLIDER).run(0.04).peak() > 0.01, "{clock}");
        assert_eq!((rig.snapshot().generation, rig.cells()), (generation, board(&GLIDER)));
        // A glider moves by one cell each way in four generations.
        rig.run(0.5);
        assert_eq!(rig.cells(), board(&GLIDER.map(|(x, y)| (x + 1, y + 1))), "{clock}");
    }
}

#[test]
fn every_paused_organism_stands_still_and_sounds_on_and_a_step_moves_it() {
    for spec in organisms::SPECS.iter().filter(|spec| spec.is_alive()) {
        for clock in ["note", "song", "free"] {
            let settings = format!("l1.organism={} l1.clock={clock} l1.listeners.restlessness=1", spec.id);
            let mut rig = Rig::new(&patch("Init", &format!("{settings} l1.reverb=0")));
            let trace = |rig: &mut Rig| {
                rig.run(0.3);
                let snapshot = rig.snapshot();
                (snapshot.generation, snapshot.organism.measures().collect::<Vec<_>>())
            };
            rig.press(57).run(0.5);
            rig.0.pause_organisms(1);
            let paused = trace(&mut rig);
            assert!(rig.run(2.0).between(1.5, 2.0).peak() > 0.005, "{settings}");
            assert_eq!(trace(&mut rig), paused, "{settings}");

            rig.0.act_on_organism(0, DishAction::Step);
            let stepped = trace(&mut rig);
            // A sixteenth note at 120 BPM holds 31.25 of a swarm's generations of 4 ms.
            let generations = if matches!(spec.id, "kuramoto" | "flock") { 32 } else { 1 };
            assert_eq!((stepped.0 - paused.0, trace(&mut rig)), (generations, stepped), "{settings}");
            rig.0.pause_organisms(0);
            assert!(trace(&mut rig).0 > paused.0 + generations, "{settings}");
        }
    }
}

#[test]
fn what_is_painted_outlasts_a_new_rule_and_step_and_a_jump_returns_to_the_song() {
    let [mut painted, mut plain] = [0; 2].map(|_| Rig::new(&life("song")));
    let block = [(5, 5), (5, 6), (6, 5), (6, 6)];
    painted.0.follow(&playing(0.0, None));
    painted.press(57).run(0.52);
    painted.paint(&block).set("l1.life.birth=36 l1.step=1/8t").run(1.0);
    assert_eq!(painted.cells(), board(&block));
    painted.set("l1.life.birth=3 l1.step=1/16").run(0.5);

    for rig in [&mut painted, plain.press(57)] {
        rig.0.follow(&playing(16.0, None));
        rig.run(0.3);
    }
    assert_eq!(painted.cells(), plain.cells());
}

#[test]
fn after_a_pause_the_generations_still_fall_on_the_songs_steps() {
    let mut rig = Rig::new(&life("song"));
    rig.press(57).run(0.21);
    rig.0.pause_organisms(1);
    rig.set("l1.step=1/8").run(0.77);
    rig.0.pause_organisms(0);
    // That makes 3.1 s, which is 0.4 of an eighth note past the twelfth.
    rig.run(2.12);
    assert!((rig.snapshot().progress - 0.4).abs() < 0.03, "{}", rig.snapshot().progress);
}

#[test]
fn a_bounce_is_neither_paused_nor_painted() {
    let [mut touched, mut plain] = [0; 2].map(|_| Rig::offline(&life("song")));
    [&mut touched, &mut plain].into_iter().for_each(|rig| _ = rig.press(57).run(0.2));
    touched.0.pause_organisms(1);
    assert!(touched.paint(&GLIDER).run(1.0) == plain.run(1.0));
}

#[test]
fn painting_far_outside_any_organism_changes_nothing_and_allocates_nothing() {
    for spec in organisms::SPECS {
        let mut rig = Rig::new(&patch("Init", &format!("l1.organism={} l1.clock=note", spec.id)));
        rig.press(57).run(0.2);
        let before: Vec<_> = rig.snapshot().organism.measures().collect();
        let far = [(u16::MAX, 0), (0, u16::MAX)]
            .map(|(row, first)| DishAction::Paint(CellRun { row, first, born: u64::MAX, killed: 0 }));
        let counted = allocation_counter::measure(|| {
            far.into_iter().chain([DishAction::SoundPainting]).for_each(|own| rig.0.act_on_organism(0, own));
        });
        assert_eq!(counted.count_total, 0);
        assert_eq!(rig.snapshot().organism.measures().collect::<Vec<_>>(), before, "{}", spec.id);
    }
}
