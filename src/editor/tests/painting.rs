use egui::vec2;

use super::TestEditor;
use crate::automata::board::Board;
use crate::organisms::Organism;
use crate::organisms::voicings::elementary::ElementaryVoicing;
use crate::testing::{patch, released};
use crate::transport::Transport;

const GLIDER: [(usize, usize); 5] = [(3, 2), (4, 3), (2, 4), (3, 4), (4, 4)];

impl TestEditor {
    /// Holds a key far into the song, with the editor looking on.
    fn input(name: &str, settings: &str) -> Self {
        let mut editor = Self::new(&released(name, settings));
        editor.play_from(444.0).rig.press(57);
        editor.process(1.2);
        editor.settle();
        editor
    }

    fn play_from(&mut self, beats: f64) -> &mut Self {
        self.rig.0.follow(&Transport { is_playing: true, beats: Some(beats), ..Transport::default() });
        self
    }

    /// The generation and the cells that the editor shows after the engine has run a while.
    fn life_after(&mut self, seconds: f64) -> (i64, Board) {
        self.settle().process(seconds);
        let snapshot = &self.settle().harness.state().live.snapshot;
        let Organism::Life(voicing) = &snapshot.organism else { panic!("another organism") };
        assert!(snapshot.is_sounding);
        (snapshot.generation, voicing.life.board())
    }
}

impl TestEditor {
    fn click_cell(&mut self, side: f32, (x, y): (usize, usize)) -> &mut Self {
        self.click_at(self.point("Life grid", [x, y].map(|place| (place as f32 + 0.5) / side)))
    }
}

fn glider(side: usize, moved: usize) -> Board {
    Board::from_fn(side, side, |x, y| GLIDER.map(|(x, y)| (x + moved, y + moved)).contains(&(x, y)))
}

#[test]
fn a_cleared_grid_stays_clear_and_waits_while_a_glider_is_drawn_on_it_and_heard() {
    let mut editor = TestEditor::input("Acorn Choir", "l1.imprint=1 l1.reverb=0 l1.life.pace=1 l1.step=1/4");
    let before = editor.params.patch();
    editor.running().click("Clear");
    for _ in 0..4 {
        assert_eq!(editor.life_after(0.5).1.share(), 0.0);
    }
    assert_eq!(editor.process(0.5).peak(), 0.0);

    for (count, cell) in (1..).zip(GLIDER) {
        // A cell alone would die at the next generation, which is due within this time.
        assert!(editor.running().click_cell(20.0, cell).run(0.6).peak() > 0.003);
        let painted = Board::from_fn(20, 20, |x, y| GLIDER[..count].contains(&(x, y)));
        assert_eq!(editor.life_after(0.02).1, painted);
    }
    // It goes on once the pointer has left. A glider moves by one cell each way in four generations.
    let (generation, _) = editor.life_after(0.0);
    assert_eq!(editor.click("Main page").life_after(2.0), (generation + 4, glider(20, 1)));
    assert!(editor.params.patch() == before, "painting is no edit");
}

#[test]
fn on_every_clock_a_stamp_sounds_with_no_key_down_and_step_and_keep_work_on_it() {
    for clock in ["note", "song", "free"] {
        let mut editor =
            TestEditor::new(&patch("Init", &format!("l1.organism=life l1.imprint=1 l1.clock={clock}")));
        editor.running().click("Pause").click("Glider tool").running().click("Clear");
        assert!(editor.says("Latch is on") && editor.run(2.0).between(1.9, 2.0).peak() < 0.01, "{clock}");
        assert!(editor.click_cell(14.0, (3, 3)).run(0.3).peak() > 0.02, "{clock}");
        assert_eq!(editor.life_after(1.0).1, glider(14, 0), "{clock}");
        (0..4).for_each(|_| _ = editor.running().click("One step"));
        assert_eq!(editor.life_after(0.5).1, glider(14, 1), "{clock}");

        editor
            .running()
            .click("Keep as the start")
            .running()
            .click("One step")
            .running()
            .click("Restart")
            .running();
        assert_eq!(editor.life_after(0.5), (0, glider(14, 1)), "{clock}");
        assert_eq!(editor.params.patch().design.layers[0].cells.as_deref(), Some(&glider(14, 1)));
    }
}

#[test]
fn after_a_restart_or_painting_a_jump_or_a_load_returns_the_layer_to_the_songs_generation() {
    let mut editor = TestEditor::input("Acorn Choir", "");
    assert_eq!(editor.running().click("Restart").life_after(0.02).0, 0);
    let songs = editor.play_from(100.0).life_after(0.1);
    assert_eq!(songs.0, 100);
    assert_eq!(editor.running().click("Clear").life_after(0.02).1.share(), 0.0);
    editor.params.load(&released("Acorn Choir", "l1.pan=0.5"));
    assert_eq!(editor.life_after(0.1), songs);
}

#[test]
fn a_drag_across_elementarys_picture_paints_the_row_that_sounds() {
    let mut editor = TestEditor::input("Init", "l1.elementary.width=16 l1.step=1/2");
    let [from, to] = [0.5, 3.5].map(|cell| editor.point("Generations", [cell / 16.0, 0.7]));
    editor.running().click("Clear").running().button(from, true);
    editor.running().harness.event(egui::Event::PointerMoved(to - vec2(0.0, 40.0)));
    editor.running();
    let Organism::Elementary(ElementaryVoicing { automaton, .. }) = editor.rig.snapshot().organism else {
        panic!("another organism")
    };
    assert_eq!((0..16).filter(|&cell| automaton.row().get(cell)).collect::<Vec<_>>(), [0, 1, 2, 3]);
}

#[test]
fn a_hodge_podge_grid_that_was_cleared_is_infected_again_from_a_click() {
    let mut editor = TestEditor::input("Init", "l1.organism=hodge");
    let sick = |editor: &mut TestEditor| {
        editor.run(1.0);
        let Organism::Hodge(voicing) = editor.rig.snapshot().organism else { panic!("another organism") };
        voicing.hodge().cells().iter().filter(|&&state| state > 0).count()
    };
    assert_eq!(sick(editor.running().click("Clear")), 0);
    // The brush covers 25 cells.
    assert!(sick(editor.click("Hodge podge grid")) > 100);
}

#[test]
fn the_full_view_hides_the_controls_keeps_a_latched_note_and_ends_at_escape() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.running().click("Latch").running().click("Full view");
    assert!(!editor.has("Main page") && editor.harness.state().is_navigating());
    assert!(editor.run(3.0).between(2.5, 3.0).peak() > 0.02);
    assert!(editor.key(egui::Key::Escape).has("Main page"));
}

#[test]
fn undo_takes_back_a_stamp_before_any_earlier_edit_and_save_offers_to_keep_what_was_painted() {
    let mut editor = TestEditor::new(&patch("Init", "l1.organism=life"));
    editor.running().click("Solo").click("Pause").click("Glider tool").running().click("Clear").running();
    editor.click_cell(14.0, (3, 3)).running().click_cell(14.0, (9, 9)).running().click("Undo").running();
    assert_eq!((editor.life_after(0.1).1, editor.value("l1.solo")), (glider(14, 0), 1.0));

    editor.click("Save").click("Keep them").text("Glide").key(egui::Key::Enter);
    let saved = crate::files::patch::load(&editor.folder.path().join("Patches/Glide.cyto")).unwrap();
    assert_eq!(saved.design.layers[0].cells.as_deref(), Some(&glider(14, 0)));
    assert!(editor.click("Save").has("Save patch"));
}
