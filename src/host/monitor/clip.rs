//! Plays a sample for the editor, so that it can be heard beside what was evolved from it.

use triple_buffer::Output;

/// A clip that is cut short, or whose gain changes, takes this long over a change from 1 to 0.
const FADE_S: f32 = 0.005;

pub struct ClipPlayer {
    /// The editor's thread frees the old ones.
    clips: Output<Vec<f32>>,
    position: usize,
    /// `None` before the clip's first sample, which needs no fade.
    gain: Option<f32>,
    is_stopping: bool,
}

impl ClipPlayer {
    pub fn new(clips: Output<Vec<f32>>) -> Self {
        Self { clips, position: 0, gain: None, is_stopping: false }
    }

    pub fn stop(&mut self) {
        self.is_stopping = true;
    }

    pub fn add_to(&mut self, [left, right]: [&mut [f32]; 2], gain: f32, sample_rate_hz: f32) {
        let is_silent = self.position >= self.clips.output_buffer().len() || self.gain == Some(0.0);
        if is_silent && self.clips.update() {
            (self.position, self.gain, self.is_stopping) = (0, None, false);
        }
        let target = if self.is_stopping || self.clips.updated() { 0.0 } else { gain };
        let (gain, step) = (self.gain.get_or_insert(target), (FADE_S * sample_rate_hz).recip());
        let rest = self.clips.output_buffer().get(self.position..).unwrap_or_default();
        for ((left, right), sample) in left.iter_mut().zip(right).zip(rest) {
            *gain = target.clamp(*gain - step, *gain + step);
            *left += *gain * sample;
            *right += *gain * sample;
            self.position += 1;
        }
    }
}
