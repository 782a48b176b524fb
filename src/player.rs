//! Plays a score through the engine as a host would, block by block.

use crate::engine::{Engine, Event};
use crate::files::midi::Score;
use crate::params::{Knob, LAYERS, Param};
use crate::transport::Transport;

pub struct Player<'a> {
    engine: Engine,
    score: &'a Score,
    frame: u64,
    next_message: usize,
    next_system_exclusive: usize,
    next_tempo: usize,
    next_bar: usize,
    has_ended: bool,
    /// Whether the end of the score switches every layer's Hold off, so that it dies away.
    pub ends_holds: bool,
}

impl<'a> Player<'a> {
    pub fn new(engine: Engine, score: &'a Score) -> Self {
        Self {
            engine,
            score,
            frame: 0,
            next_message: 0,
            next_system_exclusive: 0,
            next_tempo: 0,
            next_bar: 0,
            has_ended: false,
            ends_holds: false,
        }
    }

    fn frame_at(&self, seconds: f64) -> u64 {
        (seconds * f64::from(self.engine.sample_rate_hz())).round() as u64
    }

    /// Renders the next block, with no input.
    pub fn play(&mut self, left: &mut [f32], right: &mut [f32]) {
        left.fill(0.0);
        right.fill(0.0);
        self.play_over_input(left, right);
    }

    /// Likewise, but hears what the buffers hold as the sidechain input.
    pub fn play_over_input(&mut self, left: &mut [f32], right: &mut [f32]) {
        let mut done = 0;
        while done < left.len() {
            let until_due = self.dispatch().saturating_sub(self.frame);
            let count = (left.len() - done).min(until_due.try_into().unwrap_or(usize::MAX));
            self.engine.render_over_input(&mut left[done..][..count], &mut right[done..][..count]);
            self.frame += count as u64;
            done += count;
        }
    }

    /// Gives the engine all that is due, and returns the frame at which more will be.
    fn dispatch(&mut self) -> u64 {
        let score = self.score;
        let mut next_due = u64::MAX;
        let mut is_due = |player: &Self, seconds: f64| {
            let frame = player.frame_at(seconds);
            if frame > player.frame {
                next_due = next_due.min(frame);
            }
            frame <= player.frame
        };
        while score.tempos.get(self.next_tempo).is_some_and(|tempo| is_due(self, tempo.seconds)) {
            self.next_tempo += 1;
        }
        while score.bars.get(self.next_bar).is_some_and(|&(at, _)| is_due(self, at)) {
            self.next_bar += 1;
        }
        let tempo = score.tempos[self.next_tempo.saturating_sub(1)];
        let seconds = self.frame as f64 / f64::from(self.engine.sample_rate_hz());
        self.engine.follow(&Transport {
            is_playing: true,
            bpm: Some(tempo.bpm),
            beats: Some(tempo.beats_at(seconds)),
            seconds: Some(seconds),
            loop_beats: None,
            bar: score.bars[..self.next_bar].last().map(|&(_, bar)| bar),
        });

        while let Some((_, bytes)) =
            score.system_exclusive.get(self.next_system_exclusive).filter(|(at, _)| is_due(self, *at))
        {
            self.engine.system_exclusive(bytes);
            self.next_system_exclusive += 1;
        }
        while let Some(&(_, message)) =
            score.messages.get(self.next_message).filter(|(at, _)| is_due(self, *at))
        {
            self.send(message);
            self.next_message += 1;
        }
        if !self.has_ended && is_due(self, score.length_s) {
            // Whatever the score left held would otherwise be cut off by the end of the file.
            (0..16).for_each(|channel| self.send([0xb0 + channel, 123, 0]));
            for layer in (0..LAYERS).filter(|_| self.ends_holds) {
                self.engine.automate(Param::Layer(layer, Knob::Hold), 0.0, 0.0, 0);
            }
            self.has_ended = true;
        }
        next_due
    }

    fn send(&mut self, message: [u8; 3]) {
        if let Some(event) = Event::from_midi(message) {
            self.engine.handle(event);
        }
    }
}
