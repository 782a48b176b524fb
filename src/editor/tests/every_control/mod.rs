//! Finds every control from the accessibility tree, and works it with the pointer.
//!
//! The walk needs no list of pages or controls. It works what it sees, and goes on to whatever a click or
//! a scroll brings into view. So a new page is covered as soon as something leads to it.
//!
//! Working every control with every organism takes too long for each run of the tests. Unless `EVERY_CONTROL` is set,
//! the controls that organisms share are worked only with the default one, and of the matrix one cell in each row
//! and each column.

mod checks;
mod pointer;

use std::collections::{HashSet, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind};

use egui::PointerButton::Primary;
use egui::accesskit::{NodeId, Role};
use egui::{Pos2, Rect};

use self::pointer::{Control, Pointer};
use super::TestEditor;
use crate::files::factory;
use crate::host::Window;
use crate::organisms::{self, OrganismSpec};
use crate::params::{Group, Knob, LAYERS, Param};
use crate::patch::Patch;
use crate::testing::{patch, released};

#[derive(Clone, Copy)]
enum Step {
    Click(Pos2),
    Scroll(Rect, f32),
}

/// A state of the editor, and the way to it from a newly opened one.
struct Screen {
    path: Vec<Step>,
    patch: Patch,
    controls: Vec<Control>,
}

struct Walk {
    pointer: Pointer,
    start: Patch,
    layer: usize,
    /// The ways to screens that may have something new.
    paths: VecDeque<Vec<Step>>,
    /// Controls that have been in the tree, and those of them that have been worked.
    noticed: HashSet<(NodeId, String)>,
    worked: HashSet<(NodeId, String)>,
    /// Controls that some path has been planned for.
    expected: HashSet<(NodeId, String)>,
    works_every_cell: bool,
    /// The rows and columns of the matrix in which a cell has been worked.
    lines: HashSet<String>,
    /// The labels of the controls that are left to the walk of another organism.
    skipped: HashSet<String>,
    params: HashSet<Param>,
    faulty: Vec<String>,
}

impl Walk {
    fn retrace(&mut self, path: &[Step]) {
        self.pointer.0.reopen(&self.start, SMALLEST);
        for &step in path {
            match step {
                Step::Click(pos) => self.pointer.click(pos, Primary, 1),
                Step::Scroll(list, direction) => self.pointer.scroll(list, direction),
            }
        }
    }

    /// Puts the patch back, and if that is not enough, opens a new editor and retraces the path.
    fn return_to(&mut self, screen: &Screen, control: &Control) {
        let is_there = |pointer: &Pointer| {
            let now = pointer.controls();
            now.len() == screen.controls.len()
                && now.iter().zip(&screen.controls).all(|(own, old)| own.is_like(old))
                && now.iter().any(|own| own.id == control.id && own.is_enabled)
        };
        if self.pointer.0.params.patch() != screen.patch {
            self.pointer.0.params.load(&screen.patch);
            self.pointer.frame([]);
        }
        if !is_there(&self.pointer) {
            self.retrace(&screen.path);
            assert!(
                is_there(&self.pointer),
                "the way to {} led somewhere else the second time",
                control.name
            );
        }
    }

    /// Works the controls that are new on a screen, and plans to scroll the lists that have new ones.
    fn explore(&mut self, path: Vec<Step>) {
        self.retrace(&path);
        let screen = Screen { path, patch: self.pointer.0.params.patch(), controls: self.pointer.controls() };
        let mut lists = Vec::new();
        for control in screen.controls.iter().filter(|control| control.is_enabled) {
            let is_due = control.is_in_view() && self.worked.insert(control.key());
            if self.noticed.insert(control.key()) || is_due {
                lists.extend(control.list.filter(|list| !lists.contains(list)));
            }
            if is_due && self.is_worth_working(control) {
                self.return_to(&screen, control);
                // The walk goes on past a fault, so that one run reports them all.
                if catch_unwind(AssertUnwindSafe(|| self.work(control, &screen))).is_err() {
                    self.faulty.push(control.name.clone());
                }
            }
        }
        // A list is scrolled to its end first, so that all of it is met as it was first shown.
        for (list, direction) in lists.into_iter().flat_map(|list| [(list, 1.0), (list, -1.0)]) {
            self.paths.push_front([&screen.path[..], &[Step::Scroll(list, direction)]].concat());
        }
    }

    /// The cells of the matrix are known by their names: "measure to destination".
    fn is_worth_working(&mut self, control: &Control) -> bool {
        let label = control.param.map(Param::label);
        let label = label.as_deref().or(control.name.rsplit(" to ").next());
        if label.is_some_and(|label| self.skipped.contains(label))
            && control.param.is_none_or(|own| own.group() != Group::Organism)
        {
            return false;
        }
        // The browser's rows are all alike.
        let row = ["Load ", "Star "].into_iter().find_map(|verb| control.name.strip_prefix(verb));
        if let Some(place) = factory::names().position(|name| Some(name) == row) {
            return self.works_every_cell || place.is_multiple_of(20);
        }
        let Some((column, row)) = control.name.split_once(" to ").filter(|_| control.list.is_some()) else {
            return true;
        };
        let is_new = [format!("{column} to"), format!("to {row}")].map(|line| self.lines.insert(line));
        self.works_every_cell || is_new.contains(&true)
    }

    fn work(&mut self, control: &Control, screen: &Screen) {
        let window = self.pointer.0.harness.ctx.content_rect();
        assert!(
            control.list.is_some() || window.contains_rect(control.rect),
            "{} is off the window",
            control.name
        );
        match (control.param, control.role) {
            (Some(param), role) => {
                self.pointer.check_parameter(control, param);
                self.params.insert(param);
                // A switch may bring other controls into view.
                if role == Role::Button {
                    self.return_to(screen, control);
                    self.pointer.click(control.rect.center(), Primary, 1);
                    self.note_where_it_led(control, screen);
                }
            }
            (None, Role::Slider) => self.pointer.check_design_knob(control),
            (None, Role::TextInput) => self.pointer.check_text_field(control),
            (None, Role::Canvas) => self.pointer.check_canvas(control),
            (None, _) if self.pointer.click_has_effect(control) => self.note_where_it_led(control, screen),
            (None, _) if control.is_selected => {}
            (None, _) => {
                // Paste, for one, has something to do only once the layer has changed.
                self.return_to(screen, control);
                self.pointer.0.automate(&Param::Layer(self.layer, Knob::Pan).id(), 0.5);
                self.pointer.frame([]);
                assert!(self.pointer.click_has_effect(control), "clicking {} does nothing", control.name);
            }
        }
        self.check_words(control);
    }

    /// Plans to go on from a click that has shown something new, unless it has led to another patch,
    /// organism, layer or zoom, or through the disk.
    fn note_where_it_led(&mut self, control: &Control, screen: &Screen) {
        let (patch, controls) = (self.pointer.0.params.patch(), self.pointer.controls());
        let organism = |patch: &Patch| organisms::chosen(patch.values.knobs(self.layer));
        let is_elsewhere = patch.about != self.start.about
            || organism(&patch) != organism(&self.start)
            || controls.iter().filter_map(|own| own.param?.layer()).any(|layer| layer != self.layer)
            || self.pointer.0.harness.ctx.zoom_factor() != SMALLEST.zoom
            || control.is_in_dialog;
        if is_elsewhere {
            return;
        }
        let old: HashSet<_> = screen.controls.iter().filter(|old| old.is_enabled).map(|old| old.id).collect();
        let new = controls.iter().filter(|own| own.is_enabled && !old.contains(&own.id));
        if new.filter(|own| self.expected.insert(own.key())).count() > 0 {
            self.paths.push_back([&screen.path[..], &[Step::Click(control.rect.center())]].concat());
        }
    }

    /// No name or line of help is cut short, or is an ID. A browser row may cut a description or its tags.
    fn check_words(&self, control: &Control) {
        let is_browsing = self.pointer.0.harness.state().panels.browser.is_open;
        for (text, is_cut) in
            self.pointer.texts().filter(|(text, _)| !text.contains(std::path::MAIN_SEPARATOR))
        {
            let is_prose = is_browsing && text.contains([',', '.']);
            assert!(
                (!is_cut || is_prose) && !text.contains('_'),
                "at {}, the editor shows {text:?}",
                control.name
            );
        }
    }
}

/// What these lead to takes long to walk, and is the same with every organism.
const SLOW_AND_SHARED: [&str; 4] = ["Browse", "This patch, edited", "Dice", "Dice options"];

/// Where there is least room for each control and its name.
const SMALLEST: Window = Window { size: Window::SMALLEST, zoom: 1.0 };

/// One layer alone, with `organism`, and with a circuit that has all four knobs.
fn start(organism: &OrganismSpec, layer: usize) -> Patch {
    let mut start = patch("Init", "l1.on=off");
    start.design = Default::default();
    start.design.layers[layer].instrument = released("Bred Gong", "").design.layers[0].instrument.clone();
    start.values.set(Param::Layer(layer, Knob::On), 1.0);
    organisms::choose(organism, &mut start.values, layer);
    start
}

fn walk(organism: &OrganismSpec, layer: usize) {
    let (name, start) = (organism.id, start(organism, layer));
    let is_full = std::env::var_os("EVERY_CONTROL").is_some();
    let is_default = organism == organisms::chosen(Patch::default().values.knobs(0));
    let is_walked = |param: Param| is_full || is_default || param.group() == Group::Organism;
    let mut walk = Walk {
        pointer: Pointer(TestEditor::new(&start)),
        start,
        layer,
        paths: VecDeque::from([Vec::new()]),
        noticed: HashSet::new(),
        worked: HashSet::new(),
        expected: HashSet::new(),
        works_every_cell: is_full,
        lines: HashSet::new(),
        skipped: Param::all().filter(|&param| !is_walked(param)).map(Param::label).collect(),
        params: HashSet::new(),
        faulty: Vec::new(),
    };
    if !is_full && !is_default {
        walk.skipped.extend(SLOW_AND_SHARED.map(String::from));
    }
    while let Some(path) = walk.paths.pop_front() {
        walk.explore(path);
    }
    println!(
        "{name} in layer {}: {} controls, {} parameters",
        layer + 1,
        walk.worked.len(),
        walk.params.len()
    );
    assert!(walk.faulty.is_empty(), "with {name}, these controls failed: {:?}", walk.faulty);

    let applies = |param: &Param| match *param {
        Param::Global(_) => true,
        // Without an organism there is no route to take over.
        Param::Manual(..) | Param::EffectManual(_) if !organism.is_alive() => false,
        Param::EffectManual(_) => true,
        Param::Layer(own, knob) | Param::Manual(own, knob) => {
            own == layer && organisms::owner(knob).is_none_or(|own| own == organism)
        }
    };
    let missing: Vec<String> = Param::all()
        .filter(applies)
        .filter(|&own| is_walked(own))
        .filter(|own| !walk.params.contains(own))
        .map(Param::id)
        .collect();
    assert!(missing.is_empty(), "with {name}, these parameters have no control: {missing:?}");
}

/// Each organism is walked in another layer.
#[test]
fn every_control_of_every_organism_works_under_the_pointer_and_every_parameter_has_one() {
    std::thread::scope(|scope| {
        for (index, &organism) in organisms::SPECS.iter().enumerate() {
            scope.spawn(move || walk(organism, index % LAYERS));
        }
    });
}
