//! Turns the difference between two patches into host gestures and undo steps.
//!
//! Only what changes within a frame of the editor counts, so the host's automation is never
//! echoed back, and undo never reverts it. When the host loads a patch, the undo steps are dropped.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::host::{Gesture, GestureSink, HostParams};
use crate::params::Param;
use crate::patch::Patch;

const UNDO_STEPS: usize = 200;
/// An edit that changes more parameters at once, such as a roll of the dice, is a load to the host.
const MOST_GESTURES: usize = 8;

/// The patch on either side of one edit. They differ only in what the user changed.
struct Edit {
    before: Patch,
    after: Patch,
    /// Whether it puts another patch in place of this one.
    is_load: bool,
}

pub struct Session {
    params: Arc<HostParams>,
    host: Option<GestureSink>,
    /// The count of the host's loads that the undo steps and this frame's patch belong to.
    host_loads: u64,
    /// Set by any load: the host's, the user's, or one that is undone or redone.
    has_new_patch: bool,
    /// The edit that is under way, and the parameters whose gestures it has begun.
    open: Option<Edit>,
    touched: Vec<Param>,
    /// Whether it has changed something that is not a parameter.
    has_edited: bool,
    undone: Vec<Edit>,
    done: VecDeque<Edit>,
}

impl Session {
    pub fn new(params: Arc<HostParams>) -> Self {
        Self {
            host_loads: params.patch_and_loads().1,
            has_new_patch: true,
            params,
            host: None,
            open: None,
            touched: Vec::new(),
            has_edited: false,
            undone: Vec::new(),
            done: VecDeque::new(),
        }
    }

    /// Starts on a new window. The host has already heard the end of any edit that the last one left open.
    pub fn connect(&mut self, host: GestureSink) {
        self.host = None;
        self.close();
        self.host = Some(host);
    }

    pub fn tell_host(&mut self, gesture: Gesture) {
        self.host.iter_mut().for_each(|host| host(gesture));
    }

    /// The patch for a frame to draw and change.
    pub fn begin_frame(&mut self) -> Patch {
        let (patch, host_loads) = self.params.patch_and_loads();
        if std::mem::replace(&mut self.host_loads, host_loads) != host_loads {
            self.close();
            self.done.clear();
            self.undone.clear();
            self.has_new_patch = true;
        }
        patch
    }

    /// Whether the patch has been replaced since the last call.
    pub fn take_new_patch(&mut self) -> bool {
        std::mem::take(&mut self.has_new_patch)
    }

    pub fn refusal(&self) -> Option<String> {
        self.params.refusal()
    }

    pub fn can_undo(&self) -> bool {
        !self.done.is_empty() || self.open.is_some()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    /// Applies a frame's changes. While the edit `goes_on`, later ones join the same step.
    pub fn commit(&mut self, before: &Patch, after: &Patch, is_load: bool, goes_on: bool) {
        if before != after && self.apply(before, after, is_load) {
            let edit = self.open.get_or_insert_with(|| Edit {
                before: before.clone(),
                after: before.clone(),
                is_load,
            });
            edit.after.carry_over(before, after);
            edit.is_load |= is_load;
            self.has_new_patch |= is_load;
            self.undone.clear();
        }
        if !goes_on {
            self.close();
        }
    }

    pub fn undo(&mut self) {
        self.close();
        if let Some(edit) = self.done.pop_back() {
            self.apply(&edit.after, &edit.before, edit.is_load);
            self.has_new_patch |= edit.is_load;
            self.undone.push(edit);
        }
        self.close();
    }

    pub fn redo(&mut self) {
        if let Some(edit) = self.undone.pop() {
            self.apply(&edit.before, &edit.after, edit.is_load);
            self.has_new_patch |= edit.is_load;
            self.done.push_back(edit);
        }
        self.close();
    }

    /// Returns false, having changed nothing, if the host has loaded a patch during this frame.
    fn apply(&mut self, from: &Patch, to: &Patch, is_load: bool) -> bool {
        if !self.params.edit(from, to, self.host_loads) {
            return false;
        }
        if is_load || from.values.differences(&to.values).count() > MOST_GESTURES {
            self.tell_host(Gesture::Load);
            return true;
        }
        for param in from.values.differences(&to.values) {
            if !self.touched.contains(&param) {
                self.touched.push(param);
                self.tell_host(Gesture::Begin(param));
            }
            self.tell_host(Gesture::Set(param));
        }
        if (&from.design, &from.about) != (&to.design, &to.about)
            && !std::mem::replace(&mut self.has_edited, true)
        {
            self.tell_host(Gesture::BeginEdit);
        }
        true
    }

    fn close(&mut self) {
        std::mem::take(&mut self.touched).into_iter().for_each(|param| self.tell_host(Gesture::End(param)));
        if std::mem::take(&mut self.has_edited) {
            self.tell_host(Gesture::MarkEdited);
        }
        self.done.extend(self.open.take().filter(|edit| edit.before != edit.after));
        if self.done.len() > UNDO_STEPS {
            self.done.pop_front();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::patch;

    #[test]
    fn a_load_that_comes_during_a_frame_is_not_touched_by_that_frames_edit_or_undo() {
        let (params, hawk) = (crate::host::params_and_receiver(&patch("Init", "")).0, patch("Hawk", ""));
        let mut session = Session::new(params.clone());
        let before = session.begin_frame();
        session.commit(&before, &patch("Init", "l1.pan=1"), false, false);

        let before = session.begin_frame();
        params.load(&hawk);
        session.commit(&before, &patch("Saw", ""), true, false);
        session.undo();
        assert_eq!(session.begin_frame(), hawk);
        assert!(!session.can_undo() && !session.can_redo());
    }
}
