//! Where the song is, whatever the host does or does not say.

pub const DEFAULT_BPM: f64 = 120.0;
/// Beyond this a position is not a song's, and generation numbers would overflow.
const FARTHEST: f64 = 1e9;

/// What the host says at the start of a block. Beats are quarter notes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Transport {
    pub is_playing: bool,
    pub bpm: Option<f64>,
    pub beats: Option<f64>,
    pub seconds: Option<f64>,
    pub loop_beats: Option<(f64, f64)>,
    pub bar: Option<Bar>,
}

impl Transport {
    /// Works out beats from seconds, or seconds from beats, if the host gives only one.
    pub fn completed(self) -> Self {
        let beats_per_second = self.bpm.map(|bpm| bpm / 60.0);
        Self {
            beats: self.beats.or_else(|| Some(self.seconds? * beats_per_second?)),
            seconds: self.seconds.or_else(|| Some(self.beats? / beats_per_second?)),
            ..self
        }
    }
}

/// The bar lines of the present time signature, in quarter notes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bar {
    /// Where bar 0 would begin if the signature had always been this one. After a pickup it is not 0.
    pub first_line: f64,
    pub beats: f64,
}

impl Default for Bar {
    fn default() -> Self {
        Self { first_line: 0.0, beats: 4.0 }
    }
}

impl Bar {
    /// From any bar line of a time signature, and how many bars lie before it. If that is 0, as from a host that
    /// does not count them, bar 0 begins at the first line that is not before the start of the song.
    pub fn new(line_beats: f64, bars_before: i32, numerator: f64, denominator: f64) -> Option<Self> {
        // Hosts round positions. In whole ticks, every bar line gives exactly the same result.
        const TICKS_PER_BEAT: f64 = 3840.0;
        let beats = 4.0 * numerator / denominator;
        let [line, length] = [line_beats, beats].map(|beats| (beats * TICKS_PER_BEAT).round());
        let is_sane = (1.0 / 16.0..=1024.0).contains(&beats) && line_beats.abs() < FARTHEST;
        let counted = Some(f64::from(bars_before) * length).filter(|&ticks| ticks > 0.0 && ticks < FARTHEST);
        let first_line = counted.map_or(line.rem_euclid(length), |ticks| line - ticks);
        is_sane.then_some(Self { first_line: first_line / TICKS_PER_BEAT, beats })
    }

    /// The bars after a change of signature at `line_beats`. A first bar that is shorter than the second is a
    /// pickup, and is not counted.
    pub fn changed_at(self, line_beats: f64, numerator: f64, denominator: f64) -> Option<Self> {
        let bars_before = ((line_beats - self.first_line) / self.beats - 1e-6).ceil() as i32;
        let is_after_pickup = bars_before == 1 && line_beats < 4.0 * numerator / denominator;
        Self::new(line_beats, if is_after_pickup { 0 } else { bars_before }, numerator, denominator)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct SongPosition {
    pub beats: f64,
    pub seconds: f64,
    pub bar: Bar,
}

/// Tells a jump of the song position from its steady advance.
#[derive(Default)]
pub struct JumpDetector {
    last_beats: f64,
}

impl JumpDetector {
    pub fn starting_at(song: SongPosition) -> Self {
        Self { last_beats: song.beats }
    }

    /// Whether `song` is more than `limit_s` from the position of the last call, in either direction.
    pub fn has_jumped(&mut self, song: SongPosition, bpm: f64, limit_s: f64) -> bool {
        let moved_beats = song.beats - std::mem::replace(&mut self.last_beats, song.beats);
        moved_beats.abs() * 60.0 / bpm > limit_s
    }
}

/// Follows the transport while it plays, and otherwise runs on at the last tempo.
pub struct Timeline {
    sample_rate_hz: f64,
    bpm: f64,
    anchor: SongPosition,
    samples_since_anchor: u64,
    loop_beats: Option<(f64, f64)>,
}

impl Timeline {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self {
            sample_rate_hz: f64::from(sample_rate_hz),
            bpm: DEFAULT_BPM,
            anchor: SongPosition::default(),
            samples_since_anchor: 0,
            loop_beats: None,
        }
    }

    pub fn rewind(&mut self) {
        *self = Self { bpm: self.bpm, ..Self::new(self.sample_rate_hz as f32) };
    }

    pub fn bpm(&self) -> f64 {
        self.bpm
    }

    pub fn follow(&mut self, transport: &Transport) {
        let now = self.position_after(0);
        let told = |value: Option<f64>| value.filter(|value| transport.is_playing && value.abs() < FARTHEST);
        self.anchor = SongPosition {
            beats: told(transport.beats).unwrap_or(now.beats),
            seconds: told(transport.seconds).unwrap_or(now.seconds),
            bar: transport.bar.unwrap_or(now.bar),
        };
        self.samples_since_anchor = 0;
        if let Some(bpm) = transport.bpm.filter(|bpm| *bpm > 0.0) {
            self.bpm = bpm.clamp(1.0, 2000.0);
        }
        self.loop_beats = transport.loop_beats.filter(|&(start, end)| {
            transport.is_playing && end - start > 1e-3 && start > -FARTHEST && self.anchor.beats < end
        });
    }

    /// Where the host's loop begins, if it is playing one.
    pub fn loop_start(&self) -> Option<SongPosition> {
        let (beats, _) = self.loop_beats?;
        Some(SongPosition {
            beats,
            seconds: self.anchor.seconds + (beats - self.anchor.beats) * 60.0 / self.bpm,
            bar: self.anchor.bar,
        })
    }

    pub fn advance(&mut self, samples: usize) {
        self.samples_since_anchor += samples as u64;
    }

    /// The song position `samples` from now. It turns at the end of a loop by itself, because not
    /// every host ends its block there.
    pub fn position_after(&self, samples: usize) -> SongPosition {
        let beats_per_second = self.bpm / 60.0;
        let mut elapsed_s = (self.samples_since_anchor + samples as u64) as f64 / self.sample_rate_hz;
        if let Some((start, end)) = self.loop_beats {
            let overrun = self.anchor.beats + elapsed_s * beats_per_second - end - 1e-7;
            let passes = (overrun / (end - start)).ceil().max(0.0);
            elapsed_s -= passes * (end - start) / beats_per_second;
        }
        SongPosition {
            beats: self.anchor.beats + elapsed_s * beats_per_second,
            seconds: self.anchor.seconds + elapsed_s,
            bar: self.anchor.bar,
        }
    }
}
