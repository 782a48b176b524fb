//! A layer that plays by itself: while a key is down it starts notes, on their own samples.
//!
//! The key's own voice then runs unheard. It has the organism that gives the steps, and its notes end when it does.

mod arpeggio;
mod notes;
mod timer;

use self::arpeggio::Arpeggio;
use self::notes::TriggeredNote;
pub use self::notes::TriggeredNotes;
use self::timer::{Due, NoteTimer, is_offbeat};
use super::hop::HopContext;
use super::voices::{DownKey, Repeat, SLOTS, Voices, stamp};
use crate::automata::board::{bits_at, set_bits};
use crate::automata::measure::Measure;
use crate::automata::rng::{SeededRng, Stream};
use crate::modulation::VoiceInput;
use crate::organisms::{LayerContext, OrganismRunner};
use crate::params::choices::{AccentMeasure, ArpOrder, ClockMode, TriggerMode};
use crate::params::{Knob, Knobs};
use crate::transport::JumpDetector;

/// A move of the song position by more than this, from one frame to the next, is a jump.
const JUMP_S: f64 = 0.03;
/// The place of the arpeggio's timer, after that of each key.
const ARPEGGIO: usize = SLOTS;
/// Orders count on from here, so that a triggered note is newer than any key.
const FIRST_ORDER: u64 = 1 << 62;

/// When a layer's keys play again. An arpeggio that has been given no trigger plays on each step.
pub fn mode(knobs: &Knobs) -> TriggerMode {
    match (knobs[Knob::Trigger].into(), knobs[Knob::Arp].into()) {
        (TriggerMode::Key, ArpOrder::Off) => TriggerMode::Key,
        (TriggerMode::Key, _) => TriggerMode::Step,
        (mode, _) => mode,
    }
}

/// What times a key's notes and gives their gates and accents: the organism and the sources of its voice.
#[derive(Clone, Copy)]
pub struct Conductor<'a> {
    pub runner: &'a OrganismRunner,
    pub input: &'a VoiceInput,
}

pub struct TriggerFrame<'a> {
    pub context: &'a LayerContext<'a>,
    pub voices: &'a Voices,
    pub hop: &'a HopContext,
    /// Bit i: voice i is a key that is to be played again.
    pub keys: u128,
}

#[derive(Default)]
pub struct TriggerOutcome {
    /// The slots of the notes that start in this frame.
    pub started: u128,
    /// Samples until the next note, if that is within this hop.
    pub wait: Option<usize>,
}

pub struct Trigger {
    pub notes: TriggeredNotes,
    /// The [`TriggerFrame::keys`] of the last frame.
    pub keys: u128,
    /// Those of them whose first note waits for the next step. It is played even if the key comes up before.
    pub waiting: u128,
    timers: Box<[NoteTimer; SLOTS + 1]>,
    arpeggio: Arpeggio,
    /// How many notes it has ever started.
    count: u64,
    jumps: JumpDetector,
}

impl Default for Trigger {
    fn default() -> Self {
        Self {
            notes: TriggeredNotes::default(),
            keys: 0,
            waiting: 0,
            timers: Box::new([NoteTimer::default(); _]),
            arpeggio: Arpeggio::default(),
            count: 0,
            jumps: JumpDetector::default(),
        }
    }
}

impl Trigger {
    pub fn reset(&mut self) {
        self.notes.clear();
        self.forget_keys();
    }

    pub fn forget_keys(&mut self) {
        (self.keys, self.waiting) = (0, 0);
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    /// Starts the notes that are due. `conductor` is given the slot of a key.
    pub fn run<'a>(
        &mut self,
        frame: &TriggerFrame,
        conductor: impl Fn(usize) -> Conductor<'a>,
    ) -> TriggerOutcome {
        let TriggerFrame { context, voices, hop, keys } = *frame;
        let earlier_keys = std::mem::replace(&mut self.keys, keys);
        let follows_song = context.clock.mode == ClockMode::Song && earlier_keys != 0;
        let has_jumped = self.jumps.has_jumped(hop.song, hop.bpm, JUMP_S) && follows_song;
        let is_arpeggio = ArpOrder::Off != context.patch.knobs()[Knob::Arp].into();
        if earlier_keys == 0 || !is_arpeggio {
            self.arpeggio = Arpeggio::default();
            self.timers[ARPEGGIO] = NoteTimer::default();
        }
        let mut outcome = TriggerOutcome::default();
        if is_arpeggio {
            // Keys that are up again and only wait for their step give way to any that are down.
            let down = bits_at(set_bits(keys).filter(|&slot| voices.slots[slot].is_down()));
            let keys = if down == 0 { keys } else { down };
            self.run_arpeggio(&TriggerFrame { keys, ..*frame }, has_jumped, conductor, &mut outcome);
            self.waiting = if self.timers[ARPEGGIO].is_first_note_pending { keys } else { 0 };
            return outcome;
        }
        self.waiting = 0;
        for key in voices.down_keys(keys) {
            let is_struck_again = voices.slots[key.slot].is_struck_again && !hop.is_late;
            if key.is_new || is_struck_again || earlier_keys >> key.slot & 1 == 0 {
                self.timers[key.slot] = NoteTimer::default();
                self.timers[key.slot].is_first_note_pending = true;
            }
            if self.is_due(key.slot, key, has_jumped, frame, conductor(key.slot), &mut outcome) {
                self.play(key.slot, key, None, frame, conductor(key.slot), &mut outcome);
            }
            self.waiting |= u128::from(self.timers[key.slot].is_first_note_pending) << key.slot;
        }
        outcome
    }

    /// The oldest key conducts.
    fn run_arpeggio<'a>(
        &mut self,
        frame: &TriggerFrame,
        has_jumped: bool,
        conductor: impl Fn(usize) -> Conductor<'a>,
        outcome: &mut TriggerOutcome,
    ) {
        let (keys, knobs) = (frame.voices.arpeggio_keys(frame.keys), frame.context.patch.knobs());
        let Some(&oldest) = keys.first() else { return };
        let timer = &mut self.timers[ARPEGGIO];
        timer.is_first_note_pending |= self.arpeggio.follow(&keys, timer.has_just_played(frame.hop));
        if has_jumped {
            self.arpeggio.restart();
        }
        let conductor = conductor(oldest.slot);
        if !self.is_due(ARPEGGIO, oldest, has_jumped, frame, conductor, outcome) {
            return;
        }
        let order = knobs[Knob::Arp].into();
        let pick = match order {
            // Melody is a number from 0 to 15, over 15. Each note is to get an even share of those 16.
            ArpOrder::Organism => {
                conductor.runner.reading(Measure::Melody).map(|melody| (15.0 * melody + 0.5) / 16.0)
            }
            ArpOrder::Random => {
                let (seed, layer) = (knobs.count(Knob::Seed) as u32, frame.context.patch.matrix.layer);
                let event = stamp(frame.hop.song.beats - frame.hop.beats(), 0);
                Some(SeededRng::for_event(seed, Stream::Arpeggio, layer, event).unit())
            }
            _ => None,
        };
        if let Some((key, last_pitch)) = self.arpeggio.next(keys, order, knobs.count(Knob::ArpOctaves), pick)
        {
            self.play(ARPEGGIO, key, Some(last_pitch), frame, conductor, outcome);
        }
    }

    /// Whether the timer at `place` has a note now. One that is due later in the hop is noted in `outcome`.
    fn is_due(
        &mut self,
        place: usize,
        key: DownKey,
        has_jumped: bool,
        frame: &TriggerFrame,
        Conductor { runner, input }: Conductor,
        outcome: &mut TriggerOutcome,
    ) -> bool {
        let TriggerFrame { context, voices, hop, .. } = *frame;
        let (timer, mode) = (&mut self.timers[place], mode(context.patch.knobs()));
        timer.advance(hop);
        if mode == TriggerMode::Ended {
            // A Hold has no note-on in the song. It starts again at a jump, so that every bounce has the same notes.
            let is_hold = voices.slots[key.slot].held_by.is_some();
            let restarts =
                timer.is_first_note_pending || has_jumped && is_hold && !timer.has_just_played(hop);
            return match self.notes.with_order(timer.last_note) {
                Some(last) if restarts => {
                    last.release(0.0);
                    true
                }
                last => last.is_none(),
            };
        }
        if has_jumped {
            timer.forget_step();
        }
        let swing = || runner.resolve_unglided(context, input)[Knob::TriggerSwing];
        match timer.poll(runner.present_step(), runner.time(context), hop, swing) {
            Due::Now => {
                mode != TriggerMode::Beat
                    || timer.is_first_note_pending
                    || runner.reading(Measure::Beat) != Some(0.0)
            }
            Due::In(samples) => {
                outcome.wait = Some(outcome.wait.map_or(samples, |wait| wait.min(samples)));
                false
            }
            Due::NotYet => false,
        }
    }

    /// Starts a note of the timer at `place`. For `glides_from`, see [`Repeat`].
    fn play(
        &mut self,
        place: usize,
        key: DownKey,
        glides_from: Option<f32>,
        frame: &TriggerFrame,
        Conductor { runner, input }: Conductor,
        outcome: &mut TriggerOutcome,
    ) {
        let TriggerFrame { context, voices, hop, keys } = *frame;
        let (values, step) = (runner.resolve_unglided(context, input), runner.present_step());
        let measure = match values[Knob::TriggerAccentMeasure].into() {
            AccentMeasure::Density => Measure::Density,
            AccentMeasure::Beat => Measure::Beat,
            AccentMeasure::Melody => Measure::Melody,
            AccentMeasure::Centroid => Measure::Centroid,
        };
        let softening = values[Knob::TriggerAccent] * (1.0 - runner.reading(measure).unwrap_or(1.0));
        let swing = if is_offbeat(step) { -values[Knob::TriggerSwing] } else { values[Knob::TriggerSwing] };
        let step_s = ((step.ends - step.begins) * context.clock.step_s) as f32;
        let gate_s = values[Knob::TriggerGate] * (1.0 + swing) * step_s;

        self.count += 1;
        let repeat = Repeat {
            key: DownKey { velocity: key.velocity * (1.0 - softening), ..key },
            glides_from,
            beats: hop.song.beats - hop.beats(),
            order: FIRST_ORDER + self.count,
        };
        self.timers[place].record_note(repeat.order, hop);
        let limit = voices.limit().max(if place == ARPEGGIO { 1 } else { keys.count_ones() as usize });
        let slot = self.notes.start(TriggeredNote::new(repeat, gate_s - hop.seconds, voices), limit, voices);
        outcome.started |= slot.map_or(0, |slot| 1 << slot);
    }
}
