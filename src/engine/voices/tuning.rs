//! The pitch of each key: from an MTS-ESP master, or else from tuning messages, or else from the patch.
//!
//! Pitches are equal-tempered keys with a fraction.

use std::sync::Arc;

use crate::patch::Tuning;

/// Another plugin that tunes this one. It is asked on the audio thread.
pub trait TuningMaster: Send + Sync {
    fn is_present(&self) -> bool;

    /// `None` for a key that its tuning leaves silent.
    fn pitch(&self, channel: u8, key: u8) -> Option<f32>;
}

/// What overrides the patch's tuning.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ExternalTuning {
    Master,
    Messages,
}

#[derive(Clone)]
pub struct KeyTuning {
    /// `None` if the patch leaves a key silent.
    of_patch: [Option<f32>; 128],
    /// What tuning messages have said, by channel.
    retuned: Box<[[Option<f32>; 128]; 16]>,
    /// Whether `retuned` holds anything, so that a snapshot need not search it.
    has_retuned: bool,
    pub master: Option<Arc<dyn TuningMaster>>,
    /// Whether the master was in use at the last [`poll_master`](Self::poll_master).
    had_master: bool,
    /// Whether only the patch tunes.
    ignores_others: bool,
}

/// Far beyond hearing either way, and still a finite frequency.
fn bounded(pitch: f32) -> f32 {
    pitch.clamp(-100.0, 250.0)
}

impl KeyTuning {
    pub fn new(tuning: Option<&Tuning>) -> Self {
        let retuned = Box::new([[None; 128]; 16]);
        let mut this = Self {
            of_patch: [None; 128],
            retuned,
            has_retuned: false,
            master: None,
            had_master: false,
            ignores_others: false,
        };
        this.follow_patch(tuning);
        this
    }

    /// Returns whether any key has changed.
    pub fn follow_patch(&mut self, tuning: Option<&Tuning>) -> bool {
        let pitch = |key: usize| tuning.map_or(Some(key as f64), |tuning| tuning.pitches[key]);
        let pitches = std::array::from_fn(|key| pitch(key).map(|pitch| bounded(pitch as f32)));
        std::mem::replace(&mut self.of_patch, pitches) != pitches
    }

    /// Makes tuning messages and the master work, or forgets and ignores them. Returns whether that is a change.
    pub fn respond_to_others(&mut self, responds: bool) -> bool {
        let is_change = std::mem::replace(&mut self.ignores_others, !responds) == responds;
        if is_change {
            self.retuned.as_flattened_mut().fill(None);
            self.has_retuned = false;
        }
        is_change
    }

    pub fn retune(&mut self, channel: u8, key: u8, pitch: f32) {
        if !self.ignores_others {
            self.retuned[usize::from(channel % 16)][usize::from(key % 128)] = Some(pitch);
            self.has_retuned = true;
        }
    }

    fn master(&self) -> Option<&dyn TuningMaster> {
        self.master.as_deref().filter(|master| !self.ignores_others && master.is_present())
    }

    /// `None` while the patch's own tuning is in force.
    pub fn external(&self) -> Option<ExternalTuning> {
        self.master().map(|_| ExternalTuning::Master).or(self.has_retuned.then_some(ExternalTuning::Messages))
    }

    /// Whether pitches may have changed since the last call, because there is a master or there was one.
    pub fn poll_master(&mut self) -> bool {
        let has_master = self.master().is_some();
        std::mem::replace(&mut self.had_master, has_master) || has_master
    }

    /// `None` for a key that is silent.
    pub fn pitch(&self, channel: u8, key: u8) -> Option<f32> {
        let of_patch = *self.of_patch.get(usize::from(key))?;
        match self.master() {
            Some(master) => master.pitch(channel % 16, key).filter(|pitch| !pitch.is_nan()).map(bounded),
            None => self.retuned[usize::from(channel % 16)][usize::from(key)].or(of_patch),
        }
    }
}
