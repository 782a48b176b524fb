//! A rectangle of cells that are on or off.

pub const MAX_SIDE: usize = 128;

/// Cell (x, y) is bit x of row y. Bits outside the rectangle are 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Board {
    rows: [u128; MAX_SIDE],
    width: usize,
    height: usize,
}

impl Board {
    pub fn empty(width: usize, height: usize) -> Self {
        Self { rows: [0; MAX_SIDE], width: width.clamp(1, MAX_SIDE), height: height.clamp(1, MAX_SIDE) }
    }

    pub fn from_fn(width: usize, height: usize, mut is_on: impl FnMut(usize, usize) -> bool) -> Self {
        let mut board = Self::empty(width, height);
        for y in 0..board.height {
            (0..board.width).for_each(|x| board.set(x, y, is_on(x, y)));
        }
        board
    }

    /// A picture such as `".O./..O/OOO"`.
    pub fn from_picture(picture: &str) -> Self {
        let mut board =
            Self::empty(picture.split('/').map(str::len).max().unwrap_or(1), picture.split('/').count());
        for (y, row) in picture.split('/').enumerate() {
            row.match_indices('O').for_each(|(x, _)| board.set(x, y, true));
        }
        board
    }

    /// The same cells in the middle of a square, without those that do not fit.
    pub fn centred(&self, side: usize) -> Self {
        let mut square = Self::empty(side, side);
        let margin = |own: usize| (square.width as isize - own as isize) / 2;
        let (left, top, mask) = (margin(self.width), margin(self.height), square.mask());
        for (y, row) in square.rows_mut().iter_mut().enumerate() {
            let own = y.checked_add_signed(-top).and_then(|y| self.rows.get(y)).copied().unwrap_or(0);
            *row = mask & if left >= 0 { own << left } else { own >> -left };
        }
        square
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.height
    }

    /// A row with every cell on.
    pub fn mask(&self) -> u128 {
        u128::MAX >> (MAX_SIDE - self.width)
    }

    pub fn rows(&self) -> &[u128] {
        &self.rows[..self.height]
    }

    /// What is written must lie within [`mask`](Self::mask).
    pub fn rows_mut(&mut self) -> &mut [u128] {
        &mut self.rows[..self.height]
    }

    pub fn get(&self, x: usize, y: usize) -> bool {
        x < self.width && y < self.height && self.rows[y] >> x & 1 == 1
    }

    pub fn set(&mut self, x: usize, y: usize, is_on: bool) {
        if x < self.width && y < self.height {
            self.rows[y] = self.rows[y] & !(1 << x) | u128::from(is_on) << x;
        }
    }

    /// The share of cells that are on.
    pub fn share(&self) -> f32 {
        self.rows().iter().map(|row| row.count_ones()).sum::<u32>() as f32 / (self.width * self.height) as f32
    }
}

/// The places of the bits that are set, lowest first.
pub fn set_bits(word: impl Into<u128>) -> impl Iterator<Item = usize> + Clone {
    let mut word = word.into();
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}

/// The word whose bits are set at `places`, which must be under 128.
pub fn bits_at(places: impl Iterator<Item = usize>) -> u128 {
    places.fold(0, |word, place| word | 1 << place)
}
