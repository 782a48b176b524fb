//! What every part of the editor works on during one frame.

use egui::{Pos2, Response};

use super::assignment::Assignment;
use super::live::LiveState;
use super::notice::Notice;
use super::request::{Dialog, Request};
use super::setup::SetupChange;
use crate::automata::measure::MeasureSet;
use crate::evolve;
use crate::host::Command;
use crate::modulation::{Route, Source};
use crate::organisms::{self, OrganismSpec};
use crate::params::{Global, Knob, Param};
use crate::patch::{LayerDesign, Patch};

pub struct EditContext<'a> {
    pub patch: &'a mut Patch,
    pub layer: usize,
    /// The source that was last picked or dropped. Knobs mark it, and their rings set its depth.
    pub marked: Option<Source>,
    pub live: &'a LiveState,
    pub requests: Vec<Request>,
    /// Whether this frame has put another patch in place of the present one.
    pub has_loaded: bool,
    /// A name and a sentence for the help line.
    pub help: Option<(String, String)>,
}

impl<'a> EditContext<'a> {
    pub fn new(patch: &'a mut Patch, layer: usize, live: &'a LiveState) -> Self {
        Self { patch, layer, marked: None, live, requests: Vec::new(), has_loaded: false, help: None }
    }

    pub fn param(&self, knob: Knob) -> Param {
        Param::Layer(self.layer, knob)
    }

    pub fn get(&self, knob: Knob) -> f32 {
        self.patch.values.get(self.param(knob))
    }

    pub fn set(&mut self, knob: Knob, value: f32) {
        self.patch.values.set(self.param(knob), value);
    }

    /// Sets `param` by hand. If a route is wholly in charge of it, that takes it over, and says so below `anchor`.
    pub fn turn(&mut self, param: Param, value: f32, anchor: Pos2) {
        let before = self.patch.values.get(param);
        self.patch.values.set(param, value);
        let is_ruled = self.patch.values.get(param) != before && self.patch.values.manual(param) == 0.0;
        if let Some((route, manual)) = self.working_route(param).zip(param.manual()).filter(|_| is_ruled) {
            self.patch.values.set(manual, 1.0);
            let (name, measure) = (self.label(param), route.measure.label());
            self.notify(
                format!("You have taken over {name}. Right-click it to give it back to {measure}."),
                anchor,
            );
        }
    }

    pub fn design(&mut self) -> &mut LayerDesign {
        &mut self.patch.design.layers[self.layer]
    }

    /// What every page, menu and line of help calls `param`.
    pub fn label(&self, param: Param) -> String {
        match param {
            Param::Global(global) => global
                .macro_index()
                .map_or_else(|| global.label(), |index| self.patch.about.macro_label(index)),
            Param::Layer(layer, knob) => evolve::circuit_knob_name(&self.patch.design.layers[layer], knob)
                .unwrap_or_else(|| knob.label()),
            Param::Manual(layer, knob) => format!("{} manual", self.label(Param::Layer(layer, knob))),
            Param::EffectManual(_) => param.label(),
        }
    }

    pub fn source_label(&self, source: Source) -> String {
        match source {
            Source::Macro(index) => self.patch.about.macro_label(index),
            _ => source.words().0.to_owned(),
        }
    }

    /// Such as "Change", or "L2 LFO 1" for a source of another layer.
    pub fn source_in_words(&self, assignment: Assignment) -> String {
        let label = self.source_label(assignment.source());
        match assignment.layer().filter(|&layer| layer != self.layer) {
            Some(layer) => format!("L{} {label}", layer + 1),
            None => label,
        }
    }

    /// The knob that sets the organism's speed, which depends on whether it follows the tempo.
    pub fn speed_knob(&self) -> Knob {
        if self.patch.values.knobs(self.layer).is_on(Knob::Sync) { Knob::Step } else { Knob::Rate }
    }

    pub fn organism(&self) -> &'static OrganismSpec {
        organisms::chosen(self.patch.values.knobs(self.layer))
    }

    /// The measures that the organism of `layer` offers, or with `None`, that of the selected layer.
    pub fn measures_of(&self, layer: Option<usize>) -> MeasureSet {
        organisms::chosen(self.patch.values.knobs(layer.unwrap_or(self.layer))).measures
    }

    /// The route that drives `destination`, if the organism offers its measure.
    pub fn working_route(&self, destination: Param) -> Option<Route<Param>> {
        self.patch
            .design
            .route(destination)
            .filter(|route| self.measures_of(route.layer).contains(route.measure))
    }

    /// Says so if a Manual other than its own keeps `destination` from its route.
    pub fn held_by_wider_manual(&self, destination: Param) -> Option<&'static str> {
        let values = &self.patch.values;
        if values.global(Global::Manual) >= 0.5 {
            return Some("Manual, at the top, has taken over every route: turn it down to hear this one.");
        }
        let is_held = destination.layer().is_some_and(|layer| values.knobs(layer).is_on(Knob::Manual));
        is_held
            .then_some("Layer manual, on the Matrix page, has taken over: turn it down to hear this route.")
    }

    /// The routes and offsets into the selected layer and into the effects.
    pub fn assignments(&self) -> impl Iterator<Item = Assignment> {
        let design = &self.patch.design;
        let all = design.routes().map(Assignment::Route).chain(design.offsets().map(Assignment::Offset));
        all.filter(|own| own.destination().layer().is_none_or(|layer| layer == self.layer))
    }

    /// The value of an effect's or the selected layer's parameter, after its route and offsets.
    pub fn sounding(&self, param: Param) -> f32 {
        match param {
            Param::Layer(_, knob) => self.live.snapshot.values[knob],
            Param::Global(global) if self.live.is_processing() => self.live.snapshot.effects[global],
            _ => self.patch.values.get(param),
        }
    }

    /// Fills the help line if the pointer is on `response`, or else if the keyboard is.
    pub fn explain(&mut self, response: &Response, name: &str, text: &str) {
        if response.hovered() || response.dragged() || response.has_focus() && self.help.is_none() {
            self.help = Some((name.to_owned(), text.to_owned()));
        }
    }

    pub fn send(&mut self, command: Command) {
        self.requests.push(Request::Engine(command));
    }

    pub fn ask(&mut self, dialog: Dialog) {
        self.requests.push(Request::Dialog(dialog));
    }

    pub fn change_setup(&mut self, change: SetupChange) {
        self.requests.push(Request::Setup(change));
    }

    /// Shows `text` for a while, just below `anchor`.
    pub fn notify(&mut self, text: String, anchor: Pos2) {
        self.requests.push(Request::Notice(Notice::new(text, anchor)));
    }

    /// Gives the value, or shows the error to the user.
    pub fn report<T>(&mut self, result: anyhow::Result<T>) -> Option<T> {
        result.map_err(|error| self.ask(Dialog::Error(format!("{error:#}")))).ok()
    }

    pub fn load(&mut self, mut patch: Patch) {
        patch.keep_player_settings(&self.patch.values);
        *self.patch = patch;
        self.has_loaded = true;
    }
}
