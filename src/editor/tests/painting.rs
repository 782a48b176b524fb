use egui::{Modifiers, vec2};

use super::TestEditor;
use crate::automata::board::Board;
use crate::organisms::Organism;
use crate::organisms::voicings::elementary::ElementaryVoicing;
use crate::testing::patch;
use crate::transport::Transport;

const GLIDER: [(usize, usize); 5] = [(3, 2), (4, 3), (2, 4), (3, 4), (4, 4)];

impl TestEditor {
    /// Holds a key far into the song, with the editor looking on.
    fn input(name: &str, settings: &str) -> Self {
        let mut editor = Self::new(&patch(name, settings));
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

#[test]
fn a_cleared_grid_stays_clear_and_a_glider_painted_on_it_is_seen_and_heard_at_once() {
    let mut editor = TestEditor::input("Acorn Choir", "l1.imprint=1 l1.reverb=0");
    editor.click("Organism page").life_after(0.01);
    assert!(editor.click("Clear the grid").says("Revive is now off"));
    for _ in 0..4 {
        assert_eq!(editor.life_after(0.5).1.share(), 0.0);
    }
    assert_eq!(editor.process(0.5).peak(), 0.0);

    for (count, (x, y)) in (1..).zip(GLIDER) {
        editor.life_after(0.5);
        editor.click_at(editor.point("Life grid", [x, y].map(|place| (place as f32 + 0.5) / 20.0)));
        let painted = Board::from_fn(20, 20, |x, y| GLIDER[..count].contains(&(x, y)));
        assert_eq!(editor.life_after(0.02), (0, painted));
        assert!(editor.process(0.1).peak() > 0.003);
    }
    // A glider moves by one cell each way in four generations.
    let moved = Board::from_fn(20, 20, |x, y| GLIDER.map(|(x, y)| (x + 1, y + 1)).contains(&(x, y)));
    assert_eq!(editor.life_after(1.9), (4, moved));
}

#[test]
fn after_painting_a_jump_or_a_load_returns_the_layer_to_the_songs_generation() {
    let mut editor = TestEditor::input("Acorn Choir", "");
    let paint = |editor: &mut TestEditor| {
        editor.life_after(0.01);
        assert_eq!(editor.click_at(editor.point("Life grid", [0.1, 0.1])).life_after(0.02).0, 0);
    };
    paint(&mut editor);
    assert_eq!(editor.play_from(100.0).life_after(0.1).0, 100);
    paint(&mut editor);
    editor.params.load(&patch("Acorn Choir", "l1.pan=0.5"));
    assert_eq!(editor.settle().life_after(0.1).0, 100);
}

#[test]
fn a_drag_across_elementarys_picture_paints_and_sounds_that_row_now() {
    let mut editor =
        TestEditor::input("Init", "l1.elementary.width=16 l1.elementary.start=single l1.step=1/2");
    editor.process(0.01);
    let [from, to] = [0.5, 3.5].map(|cell| editor.point("Generations", [cell / 16.0, 0.7]));
    editor.drag(from, vec2(to.x - from.x, -40.0), Modifiers::NONE).process(0.02);
    let Organism::Elementary(ElementaryVoicing { automaton, .. }) = editor.rig.snapshot().organism else {
        panic!("another organism")
    };
    assert_eq!((0..16).filter(|&cell| automaton.row().get(cell)).collect::<Vec<_>>(), [0, 1, 2, 3, 8]);
    assert_eq!(editor.value("l1.revive"), 1.0);
}
