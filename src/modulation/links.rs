//! What one voice has been given by other layers.
//!
//! It is gathered once all organisms have run, and kept, since an organism may step at any time in the next hop.
//! It is summed for each target, so that there is no limit to the number of links.

use super::connection::{Action, Link, Signal};
use super::route::Destination;
use crate::params::{Global, Knob};

const TARGETS: usize = if Knob::COUNT > Global::COUNT { Knob::COUNT } else { Global::COUNT };

/// All that the links to one target give it.
#[derive(Clone, Copy, Default)]
pub struct Gathered {
    /// The signal of its route.
    routed: Option<f32>,
    /// The sum of its offsets.
    added: f32,
}

impl Gathered {
    /// `read` gives a signal of a layer, or `None` if that has none to give.
    pub fn from<D>(links: &[Link<D>], read: impl Fn(usize, Signal) -> Option<f32>) -> Self {
        let mut gathered = Self::default();
        for link in links {
            let signal = read(link.layer, link.connection.signal);
            match link.connection.action {
                Action::Replace { .. } => gathered.routed = signal,
                Action::Add { amount } => gathered.added += amount * signal.unwrap_or(0.0),
            }
        }
        gathered
    }
}

#[derive(Clone)]
pub struct Links([Gathered; TARGETS]);

impl Default for Links {
    fn default() -> Self {
        Self([Gathered::default(); TARGETS])
    }
}

impl Links {
    pub fn set(&mut self, target: impl Destination, gathered: Gathered) {
        self.0[target.place() % TARGETS] = gathered;
    }

    pub(super) fn signal(&self, target: impl Destination, action: Action) -> Option<f32> {
        let gathered = self.0[target.place() % TARGETS];
        match action {
            Action::Replace { .. } => gathered.routed,
            Action::Add { .. } => Some(gathered.added),
        }
    }
}
