//! What the host has yet to be told. Any thread posts, and each plugin format collects on the thread it must.
//!
//! It holds states and not a queue, so it cannot overflow, and no gesture can lose its end.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};

use super::param_set::ParamSet;
use crate::params::Param;

/// What the user does in the editor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    Begin(Param),
    /// The parameter has a new value, which the plugin already holds.
    Set(Param),
    End(Param),
    /// Something that is not a parameter has begun to change. `MarkEdited` follows once the edit is over.
    BeginEdit,
    /// Something that is not a parameter has changed, so the project needs saving.
    MarkEdited,
    /// Many parameters have changed at once. The host is to read them all again, and record none.
    Load,
}

pub type GestureSink = Box<dyn FnMut(Gesture) + Send>;

/// What a host is told on its main thread.
#[derive(Clone, Copy)]
pub enum News {
    /// The project needs saving.
    Edited = 1,
    Values = 2,
    /// The macros have other names.
    Names = 4,
}

#[derive(Default)]
pub struct Outbox {
    /// The parameters that the user is holding.
    held: ParamSet,
    changed: ParamSet,
    /// Those whose gesture the host has heard the beginning of, and not the end.
    begun: ParamSet,
    news: AtomicU8,
    is_editing: AtomicBool,
    /// Asks the host to collect. It may do so at once, so it must be called with no lock held.
    pub wake: OnceLock<Box<dyn Fn() + Send + Sync>>,
}

impl Outbox {
    /// Not for the audio thread.
    pub fn post(&self, gesture: Gesture) {
        match gesture {
            Gesture::Begin(param) => return self.held.insert(param),
            Gesture::Set(param) => self.changed.insert(param),
            Gesture::End(param) => self.held.remove(param),
            Gesture::BeginEdit => return self.is_editing.store(true, Ordering::Relaxed),
            Gesture::MarkEdited => {
                self.is_editing.store(false, Ordering::Relaxed);
                self.announce(News::Edited);
            }
            Gesture::Load => [News::Values, News::Edited].into_iter().for_each(|news| self.announce(news)),
        }
        self.wake_host();
    }

    /// Ends all that the user was in the middle of, when the editor closes.
    pub fn let_go(&self) {
        self.held.drain().for_each(drop);
        if self.is_editing.swap(false, Ordering::Relaxed) {
            self.announce(News::Edited);
        }
        self.wake_host();
    }

    pub fn wake_host(&self) {
        self.wake.get().into_iter().for_each(|wake| wake());
    }

    pub fn announce(&self, news: News) {
        self.news.fetch_or(news as u8, Ordering::Release);
    }

    pub fn has_news(&self) -> bool {
        self.news.load(Ordering::Relaxed) != 0
    }

    pub fn take(&self, news: News) -> bool {
        self.news.fetch_and(!(news as u8), Ordering::Acquire) & news as u8 != 0
    }

    /// Offers the beginnings, values and ends of gestures. What `send` refuses is offered again the next time.
    /// Calls must not overlap.
    pub fn collect_gestures(&self, mut send: impl FnMut(Gesture) -> bool) {
        for param in self.changed.drain() {
            let has_begun = self.begun.contains(param) || send(Gesture::Begin(param));
            if has_begun {
                self.begun.insert(param);
            }
            if !(has_begun && send(Gesture::Set(param))) {
                self.changed.insert(param);
            }
        }
        for param in self.begun.iter() {
            if !self.held.contains(param) && !self.changed.contains(param) && send(Gesture::End(param)) {
                self.begun.remove(param);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::params::Global;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn whenever_the_host_collects_and_whatever_it_refuses_every_gesture_begins_once_and_ends(
            moves in prop::collection::vec((0..4_u8, any::<[bool; 3]>()), 0..40),
        ) {
            let (outbox, param) = (Outbox::default(), Param::Global(Global::Level));
            let mut heard = String::new();
            let mut collect = |accepts: [bool; 3]| outbox.collect_gestures(|gesture| {
                let kind = [Gesture::Begin(param), Gesture::Set(param)].iter().position(|own| *own == gesture).unwrap_or(2);
                heard.extend(accepts[kind].then_some(['(', 'v', ')'][kind]));
                accepts[kind]
            });
            for &(kind, accepts) in &moves {
                match kind {
                    0 => outbox.post(Gesture::Begin(param)),
                    1 => outbox.post(Gesture::Set(param)),
                    2 => outbox.post(Gesture::End(param)),
                    _ => collect(accepts),
                }
            }
            outbox.post(Gesture::End(param));
            collect([true; 3]);
            let is_whole = |gesture: &str| gesture.starts_with("(v") && gesture.trim_start_matches(['(', 'v']) == ")" && gesture.matches('(').count() == 1;
            prop_assert!(heard.split_inclusive(')').all(is_whole), "{}", heard);
            prop_assert_eq!(heard.is_empty(), moves.iter().all(|(kind, _)| *kind != 1));
        }
    }
}
