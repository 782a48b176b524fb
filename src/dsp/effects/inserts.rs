//! Runs the inserts, bypasses each without a click, and lets the reverb hear what they do.

use super::effect::{AudioSlice, Effect, EffectContext};
use super::insert::Insert;
use super::ramp::{Progress, Ramp};

/// The time of each of the two fades by which an insert comes in or goes out.
const FADE_S: f32 = 0.01;
/// An insert runs on for this long with no amount, so that automation that touches 0 does not cut its echoes.
const HOLD_S: f32 = 2.0;
/// The send ratio's sums keep this share of themselves from hop to hop.
const SUMS_KEPT: f32 = 0.97;

struct Bypassable {
    insert: Box<dyn Insert>,
    /// At the start and at the end of the hop. From 0 to 1 the insert's input fades in, unheard, so that no edge
    /// enters its memory. From 1 to 2 its output takes the dry sound's place.
    engagement: [f32; 2],
    held_s: f32,
    /// Whether it is on its way out, to forget its sound.
    is_silencing: bool,
}

impl Bypassable {
    fn is_running(&self) -> bool {
        self.engagement != [0.0; 2]
    }

    fn begin_hop(&mut self, context: EffectContext, hop_s: f32) {
        let (controls, start) = (self.insert.controls(), self.engagement[1]);
        let has_amount = controls.has_amount(context.values)
            || controls.amounts.iter().any(|own| context.driven.contains(own));
        self.held_s = match (has_amount, context.is_silent) {
            (true, _) => HOLD_S,
            (false, true) => 0.0,
            (false, false) => (self.held_s - hop_s).max(0.0),
        };
        self.is_silencing &= start > 0.0 && !context.is_silent;
        let is_wanted = context.values.is_on(controls.on) && self.held_s > 0.0 && !self.is_silencing;
        self.engagement = match (context.is_silent, is_wanted) {
            (true, _) => [2.0 * f32::from(is_wanted); 2],
            (false, true) => [start, (start + hop_s / FADE_S).min(2.0)],
            (false, false) => [start, (start - hop_s / FADE_S).max(0.0)],
        };
        if self.is_running() {
            self.insert.begin_hop(context, context.is_silent || start == 0.0);
        }
    }

    fn process(&mut self, progress: Progress, sides: [&mut [f32]; 2], scratch: &mut [Vec<f32>; 2]) {
        let [start, end] = self.engagement;
        if start.min(end) == 2.0 {
            let [left, right] = sides;
            return self.insert.process(progress, left, right);
        }
        let engagement = |index: usize| start + progress.at(index) * (end - start);
        let [left, right] = scratch.each_mut().map(|side| &mut side[..sides[0].len()]);
        for (wet, dry) in [&mut *left, &mut *right].into_iter().zip(&sides) {
            (0..)
                .zip(wet.iter_mut().zip(&**dry))
                .for_each(|(index, (wet, dry))| *wet = dry * engagement(index).min(1.0));
        }
        self.insert.process(progress, left, right);
        for (wet, output) in [left, right].into_iter().zip(sides) {
            for (index, (wet, output)) in wet.iter().zip(output).enumerate() {
                *output += (wet - *output) * (engagement(index) - 1.0).max(0.0);
            }
        }
    }
}

/// Each layer sends to the reverb before the layers are mixed, and so before the inserts. What the inserts then
/// change is sent too, in the ratio of the whole send to the whole mix. That is exact if all layers send alike.
pub struct Inserts {
    inserts: Vec<Bypassable>,
    hop_samples: usize,
    hop_s: f32,
    scratch: [Vec<f32>; 2],
    dry_middle: Vec<f32>,
    /// Decaying sums of the send times the dry middle, and of that squared. Their quotient fits one to the other.
    sums: [f32; 2],
    send_ratio: Ramp,
    /// Whether any has had input since its ringing was last looked at.
    has_had_input: bool,
}

impl Inserts {
    pub fn new(inserts: Vec<Box<dyn Insert>>, sample_rate_hz: f32, hop_samples: usize) -> Self {
        let bypassable =
            |insert| Bypassable { insert, engagement: [0.0; 2], held_s: 0.0, is_silencing: false };
        Self {
            inserts: inserts.into_iter().map(bypassable).collect(),
            hop_samples,
            hop_s: hop_samples as f32 / sample_rate_hz,
            scratch: [0; 2].map(|_| vec![0.0; hop_samples]),
            dry_middle: vec![0.0; hop_samples],
            sums: [0.0; 2],
            send_ratio: Ramp::default(),
            has_had_input: false,
        }
    }
}

impl Effect for Inserts {
    fn begin_hop(&mut self, context: EffectContext) {
        self.inserts.iter_mut().for_each(|own| own.begin_hop(context, self.hop_s));
        if context.is_silent {
            (self.sums, self.send_ratio) = Default::default();
        }
        // Once the layers are silent the ratio holds, so that echoes are sent as their notes were.
        let mut ratio = self.send_ratio.end;
        if self.sums[1] > 1e-10 {
            ratio = (self.sums[0] / self.sums[1]).clamp(0.0, 1.0);
            self.sums = self.sums.map(|sum| SUMS_KEPT * sum);
        }
        self.send_ratio.follow(ratio, context, false);
        self.has_had_input = false;
    }

    fn process(&mut self, audio: &mut AudioSlice) {
        if !self.inserts.iter().any(Bypassable::is_running) {
            return;
        }
        let progress = Progress { offset: audio.offset, hop_samples: self.hop_samples };
        let (left, right, [hall, room]) = (&mut *audio.left, &mut *audio.right, &mut audio.sends);
        for (index, middle) in self.dry_middle[..left.len()].iter_mut().enumerate() {
            *middle = 0.5 * (left[index] + right[index]);
            self.sums[0] += (hall[index] + room[index]) * *middle;
            self.sums[1] += *middle * *middle;
            self.has_had_input |= left[index] != 0.0 || right[index] != 0.0;
        }
        for own in self.inserts.iter_mut().filter(|own| own.is_running()) {
            own.process(progress, [left, right], &mut self.scratch);
        }
        for (index, send) in hall.iter_mut().enumerate() {
            *send += self.send_ratio.at(progress.at(index))
                * (0.5 * (left[index] + right[index]) - self.dry_middle[index]);
        }
    }

    fn reset(&mut self) {
        self.inserts.iter_mut().for_each(|own| own.engagement = [0.0; 2]);
        self.has_had_input = false;
    }

    fn silence(&mut self) {
        self.inserts.iter_mut().for_each(|own| own.is_silencing = true);
    }

    fn is_ringing(&self) -> bool {
        self.has_had_input || self.inserts.iter().any(|own| own.is_running() && own.insert.is_ringing())
    }
}
