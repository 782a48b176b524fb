//! One instance of the plugin, as the framework and the entry points of both formats share it.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, TryLockError};

use super::{HostParams, Monitor, Processor, connect, params_and_receiver};
use crate::patch::Patch;

pub struct Instrument {
    pub params: Arc<HostParams>,
    processor: Mutex<Processor>,
    /// Until the editor takes it.
    monitor: Mutex<Option<Monitor>>,
    /// Whether the host has said that it is bouncing.
    pub is_offline: AtomicBool,
    /// The bits of an `f32`.
    sample_rate_hz: AtomicU32,
    /// What a format has to do on the host's main thread when the editor asks, if only the framework can get there.
    pub main_thread_task: OnceLock<Box<dyn Fn() + Send + Sync>>,
}

impl Instrument {
    pub fn new(patch: &Patch) -> Arc<Self> {
        let ((params, receiver), (monitor_end, monitor)) = (params_and_receiver(patch), connect());
        let instrument = Arc::new(Self {
            processor: Mutex::new(Processor::new(params.clone(), receiver, monitor_end)),
            params,
            monitor: Mutex::new(Some(monitor)),
            is_offline: AtomicBool::new(false),
            sample_rate_hz: AtomicU32::new(48_000_f32.to_bits()),
            main_thread_task: OnceLock::new(),
        });
        // On macOS a mutex allocates at its first use, which must not be on the audio thread.
        drop(instrument.processor());
        instrument
    }

    pub fn take_monitor(&self) -> Option<Monitor> {
        self.monitor.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    /// For activation, during which a host does not process.
    pub fn processor(&self) -> MutexGuard<'_, Processor> {
        self.processor.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// For the audio thread. It never waits, and gives `None` only if the host is activating at the same time.
    pub fn try_processor(&self) -> Option<MutexGuard<'_, Processor>> {
        match self.processor.try_lock() {
            Ok(processor) => Some(processor),
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }

    pub fn set_sample_rate(&self, sample_rate_hz: f32) {
        self.sample_rate_hz.store(sample_rate_hz.to_bits(), Ordering::Relaxed);
    }

    pub fn sample_rate_hz(&self) -> f32 {
        f32::from_bits(self.sample_rate_hz.load(Ordering::Relaxed))
    }

    /// Both formats take `u32::MAX` for a tail without end.
    pub fn tail_frames(&self) -> u32 {
        (self.params.tail_s() * self.sample_rate_hz()) as u32
    }
}
