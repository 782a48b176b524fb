//! The host's transport.

use clack_host::events::event_types::{TransportEvent, TransportFlags};
use clack_host::events::{EventFlags, EventHeader};
use clack_host::utils::{BeatTime, SecondsTime};

#[derive(Clone, Copy)]
pub struct Song {
    pub is_playing: bool,
    pub bpm: f64,
    pub beats: f64,
    pub seconds: f64,
    pub loop_beats: Option<(f64, f64)>,
    pub signature: (u16, u16),
    /// Where the signature begins, in quarter notes, and how many bars lie before that.
    pub first_bar_line: f64,
    pub earlier_bars: i32,
}

impl Default for Song {
    fn default() -> Self {
        Self {
            is_playing: true,
            bpm: 120.0,
            beats: 0.0,
            seconds: 0.0,
            loop_beats: None,
            signature: (4, 4),
            first_bar_line: 0.0,
            earlier_bars: 0,
        }
    }
}

impl Song {
    pub fn jump(&mut self, beats: f64) {
        self.beats = beats;
        self.seconds = beats * 60.0 / self.bpm;
    }

    fn bar_beats(&self) -> f64 {
        4.0 * f64::from(self.signature.0) / f64::from(self.signature.1)
    }

    fn whole_bars(&self) -> f64 {
        (self.beats - self.first_bar_line).div_euclid(self.bar_beats())
    }

    pub(crate) fn bar_start(&self) -> f64 {
        self.first_bar_line + self.whole_bars() * self.bar_beats()
    }

    pub(crate) fn advance(&mut self, seconds: f64) {
        if self.is_playing {
            self.seconds += seconds;
            self.beats += seconds * self.bpm / 60.0;
            if let Some((start, end)) = self.loop_beats.filter(|&(_, end)| self.beats >= end) {
                self.jump(start + self.beats - end);
            }
        }
    }

    pub(crate) fn event(&self, frame: u32) -> TransportEvent {
        let mut flags = TransportFlags::HAS_TEMPO
            | TransportFlags::HAS_BEATS_TIMELINE
            | TransportFlags::HAS_SECONDS_TIMELINE
            | TransportFlags::HAS_TIME_SIGNATURE;
        flags.set(TransportFlags::IS_PLAYING, self.is_playing);
        flags.set(TransportFlags::IS_LOOP_ACTIVE, self.loop_beats.is_some());
        let (loop_start, loop_end) = self.loop_beats.unwrap_or_default();
        TransportEvent {
            header: EventHeader::new_core(frame, EventFlags::empty()),
            flags,
            song_pos_beats: BeatTime::from_float(self.beats),
            song_pos_seconds: SecondsTime::from_float(self.seconds),
            tempo: self.bpm,
            tempo_inc: 0.0,
            loop_start_beats: BeatTime::from_float(loop_start),
            loop_end_beats: BeatTime::from_float(loop_end),
            loop_start_seconds: SecondsTime::from_float(loop_start * 60.0 / self.bpm),
            loop_end_seconds: SecondsTime::from_float(loop_end * 60.0 / self.bpm),
            bar_start: BeatTime::from_float(self.bar_start()),
            bar_number: self.earlier_bars.saturating_add(self.whole_bars() as i32),
            time_signature_numerator: self.signature.0,
            time_signature_denominator: self.signature.1,
        }
    }
}
