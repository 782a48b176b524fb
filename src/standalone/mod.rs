//! The instrument without a host: it stands in for the host's devices, tempo and project.

pub mod devices;
pub mod saved_state;

use std::ops::RangeInclusive;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use self::devices::Devices;
use crate::transport::Transport;

pub const TEMPOS_BPM: RangeInclusive<f64> = 1.0..=2000.0;

/// What the editor, the audio thread and the launcher share.
pub struct Standalone {
    /// Those that are in use.
    pub devices: Devices,
    /// The bits of an `f64`, which are 0 until the user has set a tempo in the editor.
    chosen_bpm: AtomicU64,
    /// Those that the user has asked for. The program starts again with them once the window has closed.
    next_devices: Mutex<Option<Devices>>,
    /// What went wrong, for the editor to show.
    faults: Mutex<Vec<String>>,
}

impl Standalone {
    pub fn new(devices: Devices) -> Self {
        Self {
            devices,
            chosen_bpm: AtomicU64::new(0),
            next_devices: Mutex::default(),
            faults: Mutex::default(),
        }
    }

    pub fn chosen_bpm(&self) -> Option<f64> {
        Some(f64::from_bits(self.chosen_bpm.load(Relaxed))).filter(|&bpm| bpm > 0.0)
    }

    pub fn choose_bpm(&self, bpm: f64) {
        self.chosen_bpm.store(bpm.to_bits(), Relaxed);
    }

    pub fn choose_devices(&self, devices: Devices) {
        *self.next_devices.lock().unwrap_or_else(PoisonError::into_inner) = Some(devices);
    }

    pub fn next_devices(&self) -> Option<Devices> {
        self.next_devices.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn report(&self, fault: String) {
        eprintln!("warning: {fault}");
        self.faults.lock().unwrap_or_else(PoisonError::into_inner).push(fault);
    }

    pub fn take_fault(&self) -> Option<String> {
        self.faults.lock().unwrap_or_else(PoisonError::into_inner).pop()
    }
}

/// Keeps the song's position once the user has set a tempo, since the framework's is fixed when it starts.
#[derive(Default)]
pub struct SongClock {
    /// At the start of the next block.
    beats: f64,
}

impl SongClock {
    /// The transport of a block that lasts `length_s`, given the `framework`'s.
    pub fn next(&mut self, framework: Transport, chosen_bpm: Option<f64>, length_s: f64) -> Transport {
        let own = |bpm| Transport { is_playing: true, bpm: Some(bpm), beats: Some(self.beats), ..framework };
        let transport = chosen_bpm.map_or(framework, own);
        self.beats = transport.beats.unwrap_or(self.beats) + length_s * transport.bpm.unwrap_or(0.0) / 60.0;
        transport
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::playing;

    #[test]
    fn a_new_tempo_goes_on_from_where_the_song_was() {
        let mut clock = SongClock::default();
        let framework = |beats| Transport { bpm: Some(120.0), ..playing(beats, None) };
        let blocks = [(8.0, None), (10.0, Some(60.0)), (12.0, Some(180.0)), (14.0, Some(180.0))];
        let beats = blocks.map(|(beats, bpm)| clock.next(framework(beats), bpm, 1.0).beats);
        assert_eq!(beats, [8.0, 10.0, 11.0, 14.0].map(Some));
    }
}
