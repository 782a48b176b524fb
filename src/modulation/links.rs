//! What one voice has been given by other layers.
//!
//! It is gathered once all organisms have run, and kept, since an organism may step at any time in the next hop.
//! It is summed for each target, so that there is no limit to the number of links.

use super::connection::{Action, Link, Signal};
use super::route::Destination;
use crate::params::{Global, Knob};

const TARGETS: usize =
    if Knob::DESTINATIONS > Global::DESTINATIONS { Knob::DESTINATIONS } else { Global::DESTINATIONS };

/// All that the links to one target give it.
#[derive(Clone, Copy)]
pub struct Gathered {
    /// The signal of its route, or NaN for none. An `Option` would add half to what every voice holds here.
    routed: f32,
    /// The sum of its offsets.
    added: f32,
}

impl Gathered {
    const NOTHING: Self = Self { routed: f32::NAN, added: 0.0 };

    /// `read` gives a signal of a layer, or `None` if that has none to give.
    pub fn of<D>(links: &[Link<D>], read: impl Fn(usize, Signal) -> Option<f32>) -> Self {
        let mut gathered = Self::NOTHING;
        for link in links {
            let signal = read(link.layer, link.connection.signal);
            match link.connection.action {
                Action::Replace { .. } => gathered.routed = signal.unwrap_or(f32::NAN),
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
        Self([Gathered::NOTHING; TARGETS])
    }
}

impl Links {
    pub fn set(&mut self, target: impl Destination, gathered: Gathered) {
        self.0[target.place() % TARGETS] = gathered;
    }

    /// Like [`set`](Self::set), but the target's route keeps the signal that it has.
    pub fn set_offsets(&mut self, target: impl Destination, gathered: Gathered) {
        self.0[target.place() % TARGETS].added = gathered.added;
    }

    pub(super) fn signal(&self, target: impl Destination, action: Action) -> Option<f32> {
        let gathered = self.0[target.place() % TARGETS];
        match action {
            Action::Replace { .. } => (!gathered.routed.is_nan()).then_some(gathered.routed),
            Action::Add { .. } => Some(gathered.added),
        }
    }
}
