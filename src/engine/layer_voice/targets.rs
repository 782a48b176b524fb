//! The values that one voice is moving towards: its layer's knobs, after the connections and the player.
//!
//! Most of them stand still for the whole note. So a frame works out all of them only after a change, and otherwise
//! those of [`Selection::Moving`].

use crate::dsp::db_to_gain;
use crate::dsp::memo::Memo;
use crate::engine::voices::{ChannelMix, Voice};
use crate::modulation::{Matrix, MeasureSignal, NoteInput, Selection, Source, Sources, VoiceInput};
use crate::params::choices::Scale;
use crate::params::{Knob, Knobs};

/// All that a voice's targets depend on, but for its sources and its organism.
#[derive(Clone, Copy)]
pub struct Performance<'a> {
    pub matrix: Matrix<'a>,
    /// The knobs without the host's modulation of all notes.
    pub unmodulated: &'a Knobs,
    pub is_audible: bool,
    pub voice: &'a Voice,
    pub mix: ChannelMix,
}

#[derive(Clone, Default)]
pub struct Targets {
    /// The gain is a factor.
    pub values: Knobs,
    /// The steady sources when all were last worked out, unless something has changed since.
    steady: Option<[f32; Source::STEADY.len()]>,
    /// All that the player gave to [`Knob::PLAYED`] in the last frame.
    played: (bool, ChannelMix, [f32; 4]),
    gain_of_db: Memo,
}

impl Targets {
    /// Has the next frame work out all of them.
    pub fn invalidate(&mut self) {
        self.steady = None;
    }

    /// Brings them up to date, and returns which may have changed.
    #[inline]
    pub fn resolve(
        &mut self,
        Performance { matrix, unmodulated, is_audible, voice, mix }: Performance,
        (input, sources): (&VoiceInput, &Sources),
        measure: impl Fn(MeasureSignal) -> Option<f32>,
    ) -> Selection {
        let is_modulated = voice.expressions.modulations(matrix.layer).next().is_some();
        let steady = (!is_modulated).then(|| sources.steady_values());
        let last = std::mem::replace(&mut self.steady, steady);
        let selection = if last.is_some() && last == steady { Selection::Moving } else { Selection::All };
        let NoteInput { bend_semitones, velocity, .. } = input.note;
        let played = (
            is_audible,
            mix,
            [bend_semitones, velocity, voice.expressions.extra_gain, voice.expressions.pan],
        );
        if selection == Selection::Moving && !matrix.connections.can_move() && played == self.played {
            return selection;
        }
        self.played = played;
        let (values, knobs) = (&mut self.values, matrix.knobs());
        if selection == Selection::All {
            *values = *knobs;
            voice
                .expressions
                .modulations(matrix.layer)
                .for_each(|(knob, _)| values[knob] = unmodulated[knob]);
        } else {
            matrix.connections.moving_targets().iter().for_each(|&knob| values[knob] = knobs[knob]);
        }
        matrix.drive(selection, values, (sources, &input.links), measure);
        voice.expressions.modulate(matrix.layer, values);

        values[Knob::Pan] = mix.move_pan(values[Knob::Pan]);
        values[Knob::On] = f32::from(is_audible);
        values[Knob::Pitch] = Scale::from(values[Knob::Scale]).snap(values[Knob::Pitch]) + bend_semitones;
        // Gain is smoothed as a factor: in decibels, a fade from silence would end in a jump.
        let velocity_gain = 1.0 - values[Knob::Velocity] * (1.0 - velocity * velocity);
        let gain = self.gain_of_db.get(values[Knob::Gain], db_to_gain);
        values[Knob::Gain] = gain * velocity_gain * (1.0 + voice.expressions.extra_gain) * mix.gain;
        selection
    }
}
