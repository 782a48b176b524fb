//! All the routes and offsets that lead into one layer, or into the effects.

use super::route::{Destination, Offset, Route};
use crate::params::Knob;

/// Both lists are sorted, so that equal sets compare equal and are saved alike.
#[derive(Clone, Debug, PartialEq)]
pub struct Routing<D = Knob> {
    /// At most one for each destination.
    routes: Vec<Route<D>>,
    /// At most one for each pair of [ends](Offset::ends).
    offsets: Vec<Offset<D>>,
}

impl<D> Default for Routing<D> {
    fn default() -> Self {
        Self { routes: Vec::new(), offsets: Vec::new() }
    }
}

impl<D: Destination> Routing<D> {
    pub fn routes(&self) -> &[Route<D>] {
        &self.routes
    }

    pub fn route(&self, destination: D) -> Option<&Route<D>> {
        self.routes.iter().find(|route| route.destination == destination)
    }

    /// Adds a route, in place of any other to the same destination.
    pub fn set_route(&mut self, route: Route<D>) {
        self.remove_route(route.destination);
        let place =
            self.routes.partition_point(|other| other.destination.place() < route.destination.place());
        self.routes.insert(place, route);
    }

    pub fn remove_route(&mut self, destination: D) {
        self.routes.retain(|route| route.destination != destination);
    }

    pub fn offsets(&self) -> &[Offset<D>] {
        &self.offsets
    }

    /// Adds an offset, in place of any other between the same ends. Returns whether there was one.
    pub fn set_offset(&mut self, offset: Offset<D>) -> bool {
        let found = self.offsets.binary_search_by_key(&offset.ends(), Offset::ends);
        match found {
            Ok(place) => self.offsets[place] = offset,
            Err(place) => self.offsets.insert(place, offset),
        }
        found.is_ok()
    }

    /// Puts these offsets in place of all that there are.
    pub fn set_offsets(&mut self, offsets: &[Offset<D>]) {
        self.offsets.clear();
        offsets.iter().for_each(|&offset| _ = self.set_offset(offset));
    }

    pub fn retain_offsets(&mut self, is_kept: impl FnMut(&Offset<D>) -> bool) {
        self.offsets.retain(is_kept);
    }

    /// Whether a route or an offset leads to `destination`.
    pub fn drives(&self, destination: D) -> bool {
        self.route(destination).is_some()
            || self.offsets.iter().any(|offset| offset.destination == destination)
    }

    /// The most that they can make of `destination`, whose knob is at `value`.
    pub fn greatest(&self, destination: D, value: f32) -> f32 {
        let ruled = self.route(destination).map_or(value, |route| route.low.max(route.high));
        let offsets = self.offsets.iter().filter(|offset| offset.destination == destination);
        let spec = destination.spec();
        spec.constrain(spec.offset(ruled.max(value), offsets.map(|offset| offset.amount.abs()).sum()))
    }
}
