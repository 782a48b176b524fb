//! The audio thread's end of the editor's line.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use rtrb::Consumer;
use triple_buffer::{Input, Output};

use super::clip::ClipPlayer;
use super::{Command, Shared};
use crate::automata::board::set_bits;
use crate::dsp::db_to_gain;
use crate::engine::{Address, Engine, Event, Snapshot};
use crate::params::Global;

pub struct MonitorAudioEnd {
    snapshots: Input<Box<Snapshot>>,
    commands: Consumer<Command>,
    clip: ClipPlayer,
    shared: Arc<Shared>,
    departures: u32,
    peaks: [f32; 2],
    /// Samples left to meter before assuming that the editor has stopped drawing.
    pub(super) timeout_samples: usize,
    /// Bit k says that the editor is holding key k.
    held: u128,
    is_bent: bool,
    /// The key that is being auditioned, and the samples until it comes up.
    audition: Option<(u8, usize)>,
}

impl MonitorAudioEnd {
    pub(super) fn new(
        snapshots: Input<Box<Snapshot>>,
        commands: Consumer<Command>,
        clips: Output<Vec<f32>>,
        shared: Arc<Shared>,
    ) -> Self {
        Self {
            snapshots,
            commands,
            clip: ClipPlayer::new(clips),
            shared,
            departures: 0,
            peaks: [0.0; 2],
            timeout_samples: 0,
            held: 0,
            is_bent: false,
            audition: None,
        }
    }

    /// Call before a block is rendered.
    pub fn play(&mut self, engine: &mut Engine) {
        let departures = self.shared.departures.load(Relaxed);
        if std::mem::replace(&mut self.departures, departures) != departures {
            while self.commands.pop().is_ok() {}
            self.let_go(engine);
            self.clip.stop();
        } else if engine.is_offline() {
            // A latched key has no place in a bounce.
            self.let_go(engine);
        }
        engine.pause_organisms(self.shared.paused.load(Relaxed));
        if matches!(self.audition, Some((_, 0))) {
            self.end_audition(engine);
        }
        let mut has_struck = false;
        while let Ok(&command) = self.commands.peek() {
            // A new note has no organism to paint until a block has begun it.
            if has_struck && matches!(command, Command::Dish(..)) {
                return;
            }
            has_struck |= matches!(command, Command::Play(Event::NoteOn { .. }));
            _ = self.commands.pop();
            self.obey(engine, command);
        }
    }

    fn obey(&mut self, engine: &mut Engine, command: Command) {
        match command {
            Command::Play(event) => {
                if matches!(event, Event::NoteOn { .. }) {
                    self.end_audition(engine);
                }
                self.handle(engine, event);
            }
            Command::Audition { key, velocity, length_s } => {
                self.end_audition(engine);
                self.handle(engine, Event::NoteOn { note: Address::new(0, key), velocity });
                self.audition = Some((key, (length_s * engine.sample_rate_hz()) as usize));
            }
            Command::Dish(layer, action) => engine.act_on_organism(layer, action),
            Command::Restart(layer) => engine.restart_organism(layer),
            Command::RejoinSong => engine.rejoin_song(),
        }
    }

    fn handle(&mut self, engine: &mut Engine, event: Event) {
        let bit = |note: Address| note.key.map_or(0, |key| 1 << (key % 128));
        match event {
            Event::NoteOn { note, .. } => self.held |= bit(note),
            Event::NoteOff { note } => self.held &= !bit(note),
            Event::Bend { amount, .. } => self.is_bent = amount != 0.0,
            _ => {}
        }
        engine.handle(event);
    }

    fn end_audition(&mut self, engine: &mut Engine) {
        if let Some((key, _)) = self.audition.take() {
            self.handle(engine, Event::NoteOff { note: Address::new(0, key) });
        }
    }

    fn let_go(&mut self, engine: &mut Engine) {
        self.audition = None;
        for key in set_bits(self.held) {
            self.handle(engine, Event::NoteOff { note: Address::new(0, key as u8) });
        }
        if self.is_bent {
            self.handle(engine, Event::Bend { channel: 0, amount: 0.0 });
        }
    }

    /// Call once a block is rendered. It adds the editor's sample to the `output`, and shows the editor the result.
    pub fn finish_block(&mut self, engine: &Engine, [left, right]: [&mut [f32]; 2]) {
        if let Some((_, samples)) = &mut self.audition {
            *samples = samples.saturating_sub(left.len());
        }
        let is_silenced = engine.is_offline() || engine.values().is_on(Global::Mute);
        let gain = if is_silenced { 0.0 } else { db_to_gain(engine.values().global(Global::Level)) };
        self.clip.add_to([left, right], gain, engine.sample_rate_hz());
        if engine.is_active() {
            self.shared.active_blocks.fetch_add(1, Relaxed);
        }
        self.observe(engine, [left, right]);
    }

    /// Takes a snapshot only once the last has been collected, so an editor that is not drawing costs nothing.
    fn observe(&mut self, engine: &Engine, output: [&[f32]; 2]) {
        let is_wanted = self.snapshots.consumed();
        if is_wanted {
            self.timeout_samples = engine.sample_rate_hz() as usize / 4;
        }
        if self.timeout_samples == 0 {
            return;
        }
        self.timeout_samples = self.timeout_samples.saturating_sub(output[0].len());
        for (peak, channel) in self.peaks.iter_mut().zip(output) {
            *peak = channel.iter().fold(*peak, |peak, sample| peak.max(sample.abs()));
        }
        if is_wanted {
            let snapshot = self.snapshots.input_buffer_mut();
            engine.observe(self.shared.layer.load(Relaxed), snapshot);
            snapshot.peaks = std::mem::take(&mut self.peaks);
            self.snapshots.publish();
        }
    }
}
