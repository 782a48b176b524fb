//! Chooses the cheaper of two ways in which a set of partials can reach the reverbs.
//!
//! The hall takes its send from the finished left and right, for next to nothing. When partials come with another
//! send, the bank can change over to that: the second frame then takes the difference for all that came before, which
//! costs one sum of the slots. Or else the partials are spread a second time, at their own difference.

use super::partials::Partials;

/// A change of send costs as much as spreading this many partials again.
const CHANGE_COST: usize = 96;

/// How the levels of the second frame follow from left and right.
#[derive(Clone, Copy)]
pub struct SecondSpread {
    /// To both reverbs together.
    pub total: f32,
    /// Times the partial's own share, this much of that goes to the room.
    pub room: f32,
}

#[derive(Default)]
pub struct Sends {
    /// What the hall will take of the finished frame.
    usual: Option<f32>,
    /// The last other send, and how many partials in a row have come with it.
    other: (f32, usize),
}

impl Sends {
    /// Takes `count` of these `partials`. If they change the usual send, it returns the old less the new.
    #[inline(always)]
    pub fn admit(&mut self, partials: &Partials, count: usize) -> Option<f32> {
        let usual = *self.usual.get_or_insert(partials.send);
        if partials.send == usual || partials.has_rooms && partials.send != 0.0 {
            return None;
        }
        self.other = (partials.send, count + if self.other.0 == partials.send { self.other.1 } else { 0 });
        (self.other.1 >= CHANGE_COST).then(|| {
            *self = Self { usual: Some(partials.send), other: (usual, 0) };
            usual - partials.send
        })
    }

    /// What the second frame must have of `partials`, if anything.
    #[inline(always)]
    pub fn second_spread(&self, partials: &Partials) -> Option<SecondSpread> {
        let total = partials.send - self.usual.unwrap_or(0.0);
        let room = if partials.has_rooms { partials.send } else { 0.0 };
        (total != 0.0 || room != 0.0).then_some(SecondSpread { total, room })
    }

    /// The frame's usual send.
    pub fn finish(&mut self) -> f32 {
        std::mem::take(self).usual.unwrap_or(0.0)
    }
}
