//! The editor's connection to the audio thread: snapshots one way, and notes, painting and samples the other.

mod audio_end;
mod clip;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU8, AtomicU32, AtomicUsize};

use rtrb::{Producer, RingBuffer};
use triple_buffer::{Input, Output, triple_buffer};

pub use self::audio_end::MonitorAudioEnd;
use crate::engine::{Event, Snapshot};
use crate::organisms::DishAction;

/// Clearing the largest grid takes 256.
const QUEUED_COMMANDS: usize = 1024;

/// What the editor asks of the audio thread, which takes them in order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Play(Event),
    /// Plays a key for a while, in place of any that is being auditioned.
    Audition {
        key: u8,
        velocity: f32,
        length_s: f32,
    },
    /// Acts on this layer's organism.
    Dish(usize, DishAction),
    Restart(usize),
    RejoinSong,
}

#[derive(Default)]
struct Shared {
    /// The layer to take snapshots of.
    layer: AtomicUsize,
    /// Bit i pauses layer i's organism.
    paused: AtomicU8,
    /// How often the editor's window has been closed or hidden.
    departures: AtomicU32,
    /// Counts the blocks in which the engine had a key, a voice or an input.
    active_blocks: AtomicU32,
}

/// The editor's end.
pub struct Monitor {
    snapshots: Output<Box<Snapshot>>,
    commands: Producer<Command>,
    clips: Input<Vec<f32>>,
    shared: Arc<Shared>,
    departures: u32,
}

/// What any thread can do with the connection.
#[derive(Clone)]
pub struct MonitorHandle(Arc<Shared>);

pub fn connect() -> (MonitorAudioEnd, Monitor) {
    let (snapshots_in, snapshots) = triple_buffer(&Box::default());
    let (clips, clips_out) = triple_buffer(&Vec::new());
    let (commands, commands_out) = RingBuffer::new(QUEUED_COMMANDS);
    let shared = Arc::<Shared>::default();
    let audio_end = MonitorAudioEnd::new(snapshots_in, commands_out, clips_out, shared.clone());
    (audio_end, Monitor { snapshots, commands, clips, shared, departures: 0 })
}

impl Monitor {
    pub fn handle(&self) -> MonitorHandle {
        MonitorHandle(self.shared.clone())
    }

    /// The snapshot that has come since the last call, if any. Later ones will be of `layer`.
    pub fn collect(&mut self, layer: usize) -> Option<&Snapshot> {
        self.shared.layer.store(layer, Relaxed);
        self.snapshots.update().then(|| &**self.snapshots.output_buffer())
    }

    /// While the host is not processing, the queue fills. Its second half is kept for what ends a note or a bend.
    pub fn send(&mut self, command: Command) {
        let ends_something = match command {
            Command::Play(Event::Bend { amount, .. }) => amount == 0.0,
            _ => matches!(command, Command::Play(Event::NoteOff { .. })),
        };
        if ends_something || self.commands.slots() > QUEUED_COMMANDS / 2 {
            _ = self.commands.push(command);
        }
    }

    /// Pauses the organisms of the layers whose bits are set, and no others.
    pub fn pause(&self, layers: u8) {
        self.shared.paused.store(layers, Relaxed);
    }

    /// Plays mono `samples` at the engine's rate once, in place of any that are playing.
    pub fn play_clip(&mut self, samples: Vec<f32>) {
        self.clips.write(samples);
    }

    /// Whether the audio thread has been told to [let go](MonitorHandle::let_go) since the last call.
    pub fn has_let_go(&mut self) -> bool {
        let departures = self.shared.departures.load(Relaxed);
        std::mem::replace(&mut self.departures, departures) != departures
    }
}

impl MonitorHandle {
    /// Ends the editor's notes, bend, pauses and sample. Nobody could end them while its window is gone.
    pub fn let_go(&self) {
        self.0.paused.store(0, Relaxed);
        self.0.departures.fetch_add(1, Relaxed);
    }

    /// It changes for as long as the engine has something to show.
    pub fn activity(&self) -> u32 {
        self.0.active_blocks.load(Relaxed)
    }
}
