//! MPE zones: which channels carry one note each, and which channel manages them.

use serde::{Deserialize, Serialize};

/// The managers of the lower and the upper zone.
pub const MANAGERS: [u8; 2] = [0, 15];

/// What a controller has announced, of the lower zone and then the upper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Zones {
    /// How many member channels lie beside each manager.
    pub members: [u8; 2],
    /// The members' bend range in semitones, in place of the parameter.
    pub bend_ranges: [Option<f32>; 2],
}

impl Zones {
    /// What the `mpe` switch gives while nothing is announced.
    pub const WHOLE_LOWER: Self = Self { members: [15, 0], bend_ranges: [None; 2] };

    pub fn is_empty(&self) -> bool {
        self.members == [0, 0]
    }

    /// Gives a zone `count` members. The other zone loses any channels that this one now has.
    pub fn announce(&mut self, zone: usize, count: u8) {
        let count = count.min(15);
        self.members[zone] = count;
        self.bend_ranges[zone] = None;
        if count > 0 {
            self.members[1 - zone] = self.members[1 - zone].min(14_u8.saturating_sub(count));
        }
    }

    /// The same, within what MIDI can announce.
    pub fn constrained(self) -> Self {
        let mut zones = Self::default();
        zones.announce(1, self.members[1]);
        zones.announce(0, self.members[0]);
        let bend_ranges = self.bend_ranges.map(|range| range.filter(|range| (0.0..128.0).contains(range)));
        Self { bend_ranges, ..zones }
    }

    /// The zone that `channel` is a member of.
    pub fn of_member(&self, channel: u8) -> Option<usize> {
        (0..2).find(|&zone| (1..=self.members[zone]).contains(&channel.abs_diff(MANAGERS[zone])))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The examples of the MPE specification: the newer zone wins the channels that both claim.
    #[test]
    fn a_new_zone_takes_channels_from_the_other() {
        let after = |announcements: &[(usize, u8)]| {
            let mut zones = Zones::default();
            announcements.iter().for_each(|&(zone, count)| zones.announce(zone, count));
            (0..16)
                .map(|channel| zones.of_member(channel).map_or('.', |zone| ['l', 'u'][zone]))
                .collect::<String>()
        };
        assert_eq!(after(&[(0, 7), (1, 7)]), ".llllllluuuuuuu.");
        assert_eq!(after(&[(0, 7), (1, 11)]), ".llluuuuuuuuuuu.");
        assert_eq!(after(&[(1, 4), (0, 15)]), ".lllllllllllllll");
        assert_eq!(after(&[(0, 3), (1, 14)]), ".uuuuuuuuuuuuuu.");
        assert_eq!(after(&[(0, 15), (1, 0)]), ".lllllllllllllll");
        assert_eq!(after(&[(0, 15), (0, 0)]), "................");
    }
}
