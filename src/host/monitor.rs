//! The editor's line to the audio thread: snapshots one way, and notes and restarts the other.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use rtrb::{Consumer, Producer, RingBuffer};
use triple_buffer::{Input, Output, triple_buffer};

use crate::automata::board::set_bits;
use crate::engine::{Address, Engine, Event, Snapshot};

const QUEUED_EVENTS: usize = 256;

/// What the editor writes and the audio thread reads.
#[derive(Default)]
struct EditorRequests {
    /// The layer to take snapshots of.
    layer: AtomicUsize,
    /// Bit i asks for a restart of layer i's organism.
    restarts: AtomicUsize,
    rejoins_song: AtomicBool,
}

/// The audio thread's end.
pub struct MonitorAudioEnd {
    snapshots: Input<Box<Snapshot>>,
    events: Consumer<Event>,
    requests: Arc<EditorRequests>,
    peaks: [f32; 2],
    /// Samples left to meter before assuming that the editor has closed.
    timeout_samples: usize,
    /// The key that the editor is holding.
    held: Option<Address>,
}

/// The editor's end.
pub struct Monitor {
    snapshots: Output<Box<Snapshot>>,
    events: Producer<Event>,
    requests: Arc<EditorRequests>,
}

pub fn connect() -> (MonitorAudioEnd, Monitor) {
    let (input, output) = triple_buffer(&Box::default());
    let (producer, consumer) = RingBuffer::new(QUEUED_EVENTS);
    let requests = Arc::<EditorRequests>::default();
    let monitor_end = MonitorAudioEnd {
        snapshots: input,
        events: consumer,
        requests: requests.clone(),
        peaks: [0.0; 2],
        timeout_samples: 0,
        held: None,
    };
    (monitor_end, Monitor { snapshots: output, events: producer, requests })
}

impl MonitorAudioEnd {
    pub fn play(&mut self, engine: &mut Engine) {
        if self.requests.rejoins_song.swap(false, Ordering::Relaxed) {
            engine.rejoin_song();
        }
        let restarts = self.requests.restarts.swap(0, Ordering::Relaxed);
        set_bits(restarts as u64).for_each(|layer| engine.restart_organism(layer));
        // An editor that closes with a key down never lets go of it.
        if let Some(note) = self.held.take_if(|_| self.timeout_samples == 0) {
            engine.handle(Event::NoteOff { note });
        }
        while let Ok(event) = self.events.pop() {
            self.held = if let Event::NoteOn { note, .. } = event { Some(note) } else { None };
            engine.handle(event);
        }
    }

    /// Takes a snapshot only once the last has been collected. A closed editor collects none, so
    /// it costs nothing, even though the framework never says that it has closed.
    pub fn observe(&mut self, engine: &Engine, output: [&[f32]; 2]) {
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
            engine.observe(self.requests.layer.load(Ordering::Relaxed), snapshot);
            snapshot.peaks = std::mem::take(&mut self.peaks);
            self.snapshots.publish();
        }
    }
}

impl Monitor {
    /// The snapshot that has come since the last call, if any. Later ones will be of `layer`.
    pub fn collect(&mut self, layer: usize) -> Option<&Snapshot> {
        self.requests.layer.store(layer, Ordering::Relaxed);
        self.snapshots.update().then(|| &**self.snapshots.output_buffer())
    }

    pub fn restart_organism(&self, layer: usize) {
        self.requests.restarts.fetch_or(1 << layer, Ordering::Relaxed);
    }

    pub fn rejoin_song(&self) {
        self.requests.restarts.store(0, Ordering::Relaxed);
        self.requests.rejoins_song.store(true, Ordering::Relaxed);
    }

    /// While the host is not processing, the queue fills. Note-ons stop first, to leave room for
    /// their note-offs.
    pub fn send(&mut self, event: Event) {
        if self.events.slots() > QUEUED_EVENTS / 2 || !matches!(event, Event::NoteOn { .. }) {
            let _ = self.events.push(event);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Rig, patch};

    #[test]
    fn a_key_held_by_an_editor_that_has_closed_is_let_go() {
        let (mut monitor_end, mut monitor) = connect();
        let mut rig = Rig::new(&patch("Sine", ""));
        monitor.send(Event::NoteOn { note: Address::new(0, 60), velocity: 1.0 });
        let peaks = [0; 6].map(|_| {
            monitor_end.play(&mut rig.0);
            let audio = rig.run(0.1);
            monitor_end.observe(&rig.0, [&audio.left, &audio.right]);
            audio.peak()
        });
        assert!(peaks[1] > 0.1 && peaks[5] == 0.0);
    }

    #[test]
    fn an_editor_that_collects_nothing_is_sent_nothing_more() {
        let (mut monitor_end, mut monitor) = connect();
        let mut rig = Rig::new(&patch("Init", ""));
        for _ in 0..100 {
            let audio = rig.run(0.01);
            monitor_end.observe(&rig.0, [&audio.left, &audio.right]);
        }
        assert_eq!((monitor.collect(0).unwrap().generation, monitor_end.timeout_samples), (0, 0));
        assert!(monitor.collect(0).is_none());
        monitor_end.observe(&rig.0, [&[0.5], &[-0.25]]);
        let snapshot = monitor.collect(0).unwrap();
        assert_eq!((snapshot.generation, snapshot.peaks), (7, [0.5, 0.25]));
    }
}
