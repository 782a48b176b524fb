//! The numbers from 0 to 1 that can be read off an organism.

use std::ops::{Index, IndexMut};

macro_rules! measures {
    ($($variant:ident $id:literal $label:literal $help:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Measure { $($variant),* }

        impl Measure {
            pub const ALL: [Self; [$($id),*].len()] = [$(Self::$variant),*];

            /// The permanent name in patches and on the command line.
            pub fn id(self) -> &'static str {
                match self { $(Self::$variant => $id),* }
            }

            /// The one name that the editor has for it.
            pub fn label(self) -> &'static str {
                match self { $(Self::$variant => $label),* }
            }

            pub fn help(self) -> &'static str {
                match self { $(Self::$variant => $help),* }
            }
        }
    };
}

// The order counts: `MeasureSet` and `tally` take ranges of it, and MIDI out numbers its controllers by it.
// So add new measures at the end.
measures! {
    RunBlack1 "run_black_1" "Live run 1" "The share of cells that are alive.";
    RunBlack2 "run_black_2" "Live run 2" "How many pairs of live cells fit in the runs of live cells.";
    RunBlack3 "run_black_3" "Live run 3" "How many triples of live cells fit in the runs of live cells.";
    RunBlack4 "run_black_4" "Live run 4" "How many fours of live cells fit in the runs of live cells.";
    RunWhite1 "run_white_1" "Dead run 1" "The share of cells that are dead.";
    RunWhite2 "run_white_2" "Dead run 2" "How many pairs of dead cells fit in the gaps.";
    RunWhite3 "run_white_3" "Dead run 3" "How many triples of dead cells fit in the gaps.";
    RunWhite4 "run_white_4" "Dead run 4" "How many fours of dead cells fit in the gaps.";
    BlockBlack1 "block_black_1" "Block 1" "How many live cells stand alone.";
    BlockBlack2 "block_black_2" "Block 2" "How many runs have exactly two live cells.";
    BlockBlack3 "block_black_3" "Block 3" "How many runs have exactly three live cells.";
    BlockBlack4 "block_black_4" "Block 4" "How many runs have exactly four live cells.";
    BlockWhite1 "block_white_1" "Gap 1" "How many gaps are exactly one cell wide.";
    BlockWhite2 "block_white_2" "Gap 2" "How many gaps are exactly two cells wide.";
    BlockWhite3 "block_white_3" "Gap 3" "How many gaps are exactly three cells wide.";
    BlockWhite4 "block_white_4" "Gap 4" "How many gaps are exactly four cells wide.";
    Hamming "hamming" "Change" "The share of cells that changed in the last generation.";
    Jaccard "jaccard" "Overlap" "Of the cells alive now or last generation, the share alive in both.";
    JaccardDifference "jaccard_difference" "Turnover" "Of the cells alive now or last generation, the share that changed.";
    Dice "dice" "Likeness" "How alike this generation and the last are, counting survivors twice.";
    Population "population" "Population" "The share of cells that are alive.";
    Births "births" "Births" "The share of cells that have just been born.";
    Deaths "deaths" "Deaths" "The share of cells that have just died.";
    CentreX "centre_x" "Centre X" "Where the live cells are on average, from left to right.";
    CentreY "centre_y" "Centre Y" "Where the live cells are on average, from top to bottom.";
    MeanState "mean_state" "Mean state" "How far infection has gone, on average.";
    IllShare "ill_share" "Ill share" "The share of cells that are ill.";
    Entropy "entropy" "Entropy" "How evenly the cells are spread over the states.";
    OccupiedShare "occupied_share" "Zone share" "The share of cells in the growing zone.";
    Order "order" "Order" "How far the oscillators are in step.";
    Pulse "pulse" "Pulse" "The oscillators' mean level, which swings as they fall into step.";
    Consonance "consonance" "Consonance" "The share of boids on consonant intervals of the key.";
    Centre "centre" "Centre" "The agents' mean pitch.";
    Spread "spread" "Spread" "How far apart the agents are in pitch.";
    Speed "speed" "Speed" "How fast the agents are moving in pitch.";
    Fundamental "fundamental" "Heard pitch" "The pitch of the fundamental that the listeners hear.";
    Density "density" "Density" "The share of eight watched cells that are alive.";
    Centroid "centroid" "Centroid" "Where the live ones of eight watched cells are, from left to right.";
    Beat "beat" "Beat" "One cell, as a gate.";
    Melody "melody" "Melody" "Four cells, read as a number: 16 steps.";
}

impl Measure {
    pub const COUNT: usize = Self::ALL.len();
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MeasureSet(u64);

impl MeasureSet {
    pub const EMPTY: Self = Self(0);
    /// The measures that count runs along a row.
    pub const RUNS: Self = Self::range(Measure::RunBlack1, Measure::BlockWhite4);
    /// The measures that compare a generation with the one before it.
    pub const COMPARISONS: Self = Self::LIKENESSES.or(Self::range(Measure::Births, Measure::Deaths));
    const LIKENESSES: Self = Self::range(Measure::Hamming, Measure::Dice);
    /// The 20 measures that are counted over all of an organism's rows.
    pub const ROWS: Self = Self::RUNS.or(Self::LIKENESSES);
    /// The four that are read off eight of its cells.
    pub const WATCHED: Self = Self::range(Measure::Density, Measure::Melody);
    /// Those that every organism offers.
    pub const COMMON: Self = Self::ROWS.or(Self::WATCHED);
    pub const LIFE: Self = Self::range(Measure::Population, Measure::CentreY);
    pub const HODGE: Self = Self::range(Measure::MeanState, Measure::OccupiedShare);

    pub const KURAMOTO: Self = Self::range(Measure::Order, Measure::Pulse);
    pub const FLOCK: Self = Self::range(Measure::Consonance, Measure::Speed);
    pub const LISTENERS: Self = Self::range(Measure::Centre, Measure::Fundamental);

    const fn range(first: Measure, last: Measure) -> Self {
        Self((2 << last as u32) - (1 << first as u32))
    }

    pub const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub const fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn contains(self, measure: Measure) -> bool {
        self.0 >> measure as u32 & 1 == 1
    }

    pub fn iter(self) -> impl Iterator<Item = Measure> + Clone {
        Measure::ALL.into_iter().filter(move |&measure| self.contains(measure))
    }
}

impl FromIterator<Measure> for MeasureSet {
    fn from_iter<I: IntoIterator<Item = Measure>>(measures: I) -> Self {
        Self(measures.into_iter().fold(0, |set, measure| set | 1 << measure as u32))
    }
}

/// A value for each measure.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Readings([f32; Measure::COUNT]);

impl Readings {
    pub const fn filled(value: f32) -> Self {
        Self([value; Measure::COUNT])
    }
}

impl Index<Measure> for Readings {
    type Output = f32;

    fn index(&self, measure: Measure) -> &f32 {
        &self.0[measure as usize]
    }
}

impl IndexMut<Measure> for Readings {
    fn index_mut(&mut self, measure: Measure) -> &mut f32 {
        &mut self.0[measure as usize]
    }
}
