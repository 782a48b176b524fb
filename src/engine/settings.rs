//! What reaches the engine from outside the patch, and what outlasts the engine.

use std::sync::Arc;

use super::voices::{Channels, KeyTuning};
use super::{Engine, MidiOut, TuningMaster, Zones};

/// What one engine leaves to the next, when a host deactivates the plugin and activates it again.
pub struct Remembered {
    /// With the note-offs that it still owes.
    midi_out: MidiOut,
    channels: Channels,
    tuning: KeyTuning,
}

impl Engine {
    pub fn into_remembered(mut self) -> Remembered {
        self.reset();
        Remembered { midi_out: self.midi_out, channels: self.voices.channels, tuning: self.voices.tuning }
    }

    pub fn recall(&mut self, remembered: Remembered) {
        self.midi_out = remembered.midi_out;
        self.voices.channels = remembered.channels;
        self.voices.tuning = remembered.tuning;
        self.voices.follow(&self.patch.values);
        self.voices.tune(self.patch.compiled.design.tuning.as_deref());
    }

    /// Offline there is no deadline, so an organism catches up with a jump at once.
    pub fn set_offline(&mut self, is_offline: bool) {
        if std::mem::replace(&mut self.config.is_offline, is_offline) != is_offline {
            self.layers.iter_mut().for_each(|layer| layer.forget_song(&mut self.control.pool));
        }
    }

    /// The MPE zones that a controller has announced.
    pub fn zones(&self) -> Zones {
        self.voices.channels.announced
    }

    pub fn set_zones(&mut self, zones: Zones) {
        self.voices.channels.announced = zones;
    }

    /// Whether `channel` carries one MPE note at a time.
    pub fn is_mpe_member(&self, channel: u8) -> bool {
        self.voices.channels.manager(channel).is_some()
    }

    /// Undoes the usual effect of a controller that has been given another job, on every channel but an MPE member.
    pub fn forget_controller(&mut self, number: u8) {
        self.voices.forget_controller(number);
    }

    /// Switches controllers 5, 7, 10, 11 and 65 on or off.
    pub fn respond_to_channel_controllers(&mut self, responds: bool) {
        self.voices.channels.respond_to_mix(responds);
    }

    /// Switches tuning messages and the tuning master on or off.
    pub fn respond_to_external_tuning(&mut self, responds: bool) {
        if self.voices.tuning.respond_to_others(responds) {
            self.voices.retune(|_| true);
        }
    }

    pub fn set_tuning_master(&mut self, master: Option<Arc<dyn TuningMaster>>) {
        self.voices.tuning.master = master;
    }
}
