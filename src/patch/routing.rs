//! The routes and offsets of a whole patch, by the full address of their destinations.

use super::Design;
use crate::modulation::{Offset, Route, Source};
use crate::params::Param;

/// The one way to write that `destination` reads from `layer`. A layer does not name itself, so that a copy of it
/// reads its own organism. An effect has no layer of its own, and reads the first unless it names another.
fn named_layer(layer: Option<usize>, destination: Param) -> Option<usize> {
    match destination.layer() {
        Some(own) => layer.filter(|&layer| layer != own),
        None => layer.or(Some(0)),
    }
}

impl Design {
    /// The layers' in turn, and then the effects'.
    pub fn routes(&self) -> impl Iterator<Item = Route<Param>> {
        let layers = self.layers.iter().enumerate().flat_map(|(layer, own)| {
            own.routing.routes().iter().map(move |route| route.to(Param::Layer(layer, route.destination)))
        });
        layers.chain(self.effects.routes().iter().map(|route| route.to(Param::Global(route.destination))))
    }

    /// In the same order.
    pub fn offsets(&self) -> impl Iterator<Item = Offset<Param>> {
        let layers = self.layers.iter().enumerate().flat_map(|(layer, own)| {
            own.routing.offsets().iter().map(move |offset| offset.to(Param::Layer(layer, offset.destination)))
        });
        layers.chain(self.effects.offsets().iter().map(|offset| offset.to(Param::Global(offset.destination))))
    }

    pub fn route(&self, destination: Param) -> Option<Route<Param>> {
        match destination {
            Param::Layer(layer, knob) => {
                self.layers[layer].routing.route(knob).map(|route| route.to(destination))
            }
            Param::Global(global) => self.effects.route(global).map(|route| route.to(destination)),
            Param::Manual(..) | Param::EffectManual(_) => None,
        }
    }

    /// Adds a route, in place of any other to the same destination.
    pub fn set_route(&mut self, route: Route<Param>) {
        let route = Route { layer: named_layer(route.layer, route.destination), ..route };
        match route.destination {
            Param::Layer(layer, knob) => self.layers[layer].routing.set_route(route.to(knob)),
            Param::Global(global) => self.effects.set_route(route.to(global)),
            Param::Manual(..) | Param::EffectManual(_) => {}
        }
    }

    pub fn remove_route(&mut self, destination: Param) {
        match destination {
            Param::Layer(layer, knob) => self.layers[layer].routing.remove_route(knob),
            Param::Global(global) => self.effects.remove_route(global),
            Param::Manual(..) | Param::EffectManual(_) => {}
        }
    }

    /// Adds an offset, in place of any other between the same ends. Returns whether there was one.
    pub fn set_offset(&mut self, offset: Offset<Param>) -> bool {
        let layer = named_layer(offset.layer, offset.destination).filter(|_| !offset.source.is_played());
        let offset = Offset { layer, ..offset };
        match offset.destination {
            Param::Layer(layer, knob) => self.layers[layer].routing.set_offset(offset.to(knob)),
            Param::Global(global) => self.effects.set_offset(offset.to(global)),
            Param::Manual(..) | Param::EffectManual(_) => false,
        }
    }

    pub fn remove_offset(&mut self, offset: Offset<Param>) {
        match offset.destination {
            Param::Layer(layer, knob) => {
                self.layers[layer].routing.retain_offsets(|own| own.ends() != offset.to(knob).ends())
            }
            Param::Global(global) => {
                self.effects.retain_offsets(|own| own.ends() != offset.to(global).ends())
            }
            Param::Manual(..) | Param::EffectManual(_) => {}
        }
    }

    /// Whether an offset of any layer or effect reads macro `index`.
    pub fn uses_macro(&self, index: usize) -> bool {
        self.offsets().any(|offset| offset.source == Source::Macro(index))
    }

    /// Whether a route or an offset leads to `destination`.
    pub fn drives(&self, destination: Param) -> bool {
        match destination {
            Param::Layer(layer, knob) => self.layers[layer].routing.drives(knob),
            Param::Global(global) => self.effects.drives(global),
            Param::Manual(..) | Param::EffectManual(_) => false,
        }
    }
}
