//! The nearest audio filter to each type, for a sound that has no list of partials.

use std::f32::consts::{FRAC_1_SQRT_2, PI};

use super::comb::CombLine;
use super::curve::FilterCurve;
use super::settings::{FilterSettings, TYPE_FADE_S};
use crate::dsp::crossfade::Crossfade;
use crate::dsp::svf::{Svf, SvfTuning};
use crate::dsp::{DOUBLINGS_PER_DB, flush};
use crate::params::choices::FilterType;

/// A drawing becomes one shelf for each of its octaves.
const SECTIONS: usize = 2 * FilterCurve::OCTAVES as usize;
/// Two for each notch of the phaser.
const ALL_PASSES: usize = 14;

#[derive(Clone, Copy, Default)]
struct Coefficients {
    sections: [SvfTuning; SECTIONS],
    /// How many of them are in use.
    count: usize,
    comb_delay_samples: f32,
    all_pass_coefficient: f32,
    feedback: f32,
    notches: f32,
}

impl Coefficients {
    fn new(settings: &FilterSettings, rate_hz: f32) -> Self {
        let cutoff = settings.cutoff_hz / rate_hz;
        let pass = match settings.kind {
            FilterType::High12 | FilterType::High24 => SvfTuning::high_pass,
            _ => SvfTuning::low_pass,
        };
        match settings.kind {
            FilterType::Off => Self::default(),
            FilterType::Low12 | FilterType::High12 => {
                Self::of([pass(cutoff, settings.damping()).scaled(settings.pass_gain())])
            }
            FilterType::Low24 | FilterType::High24 => {
                let [first, second] = settings.dampings().map(|damping| pass(cutoff, damping));
                Self::of([first, second.scaled(settings.pass_gain())])
            }
            FilterType::Band => {
                Self::of([SvfTuning::band_pass(cutoff, settings.damping()).scaled(settings.band_gain())])
            }
            FilterType::Notch => Self::of([SvfTuning::notch(cutoff, settings.damping())]),
            // A delay cannot slide its teeth along, so Shape goes from one end to the other through no comb at all.
            FilterType::Comb => Self {
                comb_delay_samples: cutoff.recip().clamp(2.0, CombLine::LONGEST_DELAY),
                feedback: settings.comb_feedback() * (PI * settings.shape).cos(),
                ..Self::default()
            },
            FilterType::Phaser => {
                let slope = (PI * cutoff.min(SvfTuning::HIGHEST)).tan();
                let (feedback, notches) = (settings.phaser_feedback(), settings.phaser_notches());
                Self {
                    all_pass_coefficient: (slope - 1.0) / (slope + 1.0),
                    feedback,
                    notches,
                    ..Self::default()
                }
            }
            // The middle formant is inverted, or it would cancel its neighbours between their peaks.
            FilterType::Vowel => Self::of(settings.formants().into_iter().zip([1.0, -1.0, 1.0]).map(
                |((ratio, gain), sign)| {
                    SvfTuning::band_pass(ratio * cutoff, settings.formant_damping()).scaled(sign * gain)
                },
            )),
            FilterType::Drawn => Self::of_drawing(settings, cutoff),
        }
    }

    fn of(sections: impl IntoIterator<Item = SvfTuning>) -> Self {
        let mut tuning = Self::default();
        for (slot, section) in tuning.sections.iter_mut().zip(sections) {
            *slot = section;
            tuning.count += 1;
        }
        tuning
    }

    /// Each shelf steps from the drawing's gain at one octave to that at the next.
    fn of_drawing(settings: &FilterSettings, cutoff: f32) -> Self {
        let frequency = |octaves: f32| cutoff * (octaves / settings.drawing_scale()).exp2();
        let highest = (0.4 / cutoff).log2() * settings.drawing_scale();
        let gain = |octaves: f32| {
            (settings.curve.gain_db(octaves.min(highest)) * settings.drawing_depth() * DOUBLINGS_PER_DB)
                .exp2()
        };
        let mut tuning = Self::of((0..SECTIONS).map(|section| {
            let octaves = section as f32 - FilterCurve::OCTAVES;
            SvfTuning::high_shelf(frequency(octaves + 0.5), gain(octaves + 1.0) / gain(octaves))
        }));
        tuning.sections[0] = tuning.sections[0].scaled(gain(-FilterCurve::OCTAVES));
        tuning
    }
}

/// The filter of one type.
#[derive(Clone, Copy, Default)]
struct TypeFilter {
    /// At the start and at the end of the frame.
    tunings: [Coefficients; 2],
    sections: [Svf; SECTIONS],
    /// The all-passes' states, and then the phaser's last output.
    phaser: [f32; ALL_PASSES + 1],
}

impl TypeFilter {
    fn tune(&mut self, tuning: Coefficients, is_new: bool) {
        self.tunings = [if is_new { tuning } else { self.tunings[1] }, tuning];
        self.sections.iter_mut().for_each(|section| _ = section.flush());
        flush(&mut self.phaser);
    }

    fn next(&mut self, kind: FilterType, comb: &mut CombLine, progress: f32, input: f32) -> f32 {
        let [start, end] = &self.tunings;
        let now = |read: fn(&Coefficients) -> f32| read(start) + progress * (read(end) - read(start));
        let tunings =
            start.sections.iter().zip(&end.sections).map(|(start, end)| start.towards(end, progress));
        let sections = self.sections.iter_mut().take(end.count).zip(tunings);
        match kind {
            FilterType::Comb => comb.next(now(|own| own.comb_delay_samples), now(|own| own.feedback), input),
            FilterType::Phaser => {
                let (coefficient, feedback) = (now(|own| own.all_pass_coefficient), now(|own| own.feedback));
                self.phase(coefficient, feedback, now(|own| own.notches), input)
            }
            FilterType::Vowel => sections.map(|(section, tuning)| section.next(&tuning, input)).sum(),
            _ => sections.fold(input, |sample, (section, tuning)| section.next(&tuning, sample)),
        }
    }

    /// Only an odd number of notches has one at the cutoff, so the output fades between the chains for 3, 5 and 7.
    fn phase(&mut self, coefficient: f32, feedback: f32, notches: f32, input: f32) -> f32 {
        let [states @ .., last] = &mut self.phaser;
        let fed = input + feedback * *last;
        let (mut sample, mut shifted) = (fed, 0.0);
        for (count, state) in (1_u8..).zip(states) {
            let output = coefficient * sample + *state;
            *state = sample - coefficient * output;
            sample = output;
            if count % 4 == 2 {
                shifted += sample * (1.0 - 0.25 * (f32::from(count) - 2.0 * notches).abs()).max(0.0);
            }
        }
        *last = shifted;
        (fed + shifted) * FRAC_1_SQRT_2 * (1.0 - feedback).sqrt()
    }
}

#[derive(Default)]
pub struct AudioFilter {
    fade: Option<Crossfade<FilterType>>,
    /// For the type that is fading out, and for the present one.
    filters: [TypeFilter; 2],
    comb: CombLine,
}

impl AudioFilter {
    /// Forgets all sound. If it `joins` a sound that is under way, it fades in.
    pub fn restart(&mut self, joins: bool) {
        *self = Self { fade: joins.then(|| Crossfade::at(FilterType::Off)), ..Self::default() };
    }

    /// Filters one frame in place, and moves to `settings` on the way.
    pub fn process(&mut self, settings: &FilterSettings, rate_hz: f32, samples: &mut [f32]) {
        let is_first = self.fade.is_none();
        let fade = self.fade.get_or_insert(Crossfade::at(settings.kind));
        let has_changed = fade.advance(settings.kind, samples.len() as f32 / rate_hz / TYPE_FADE_S);
        if has_changed {
            self.filters = [self.filters[1], TypeFilter::default()];
        }
        if (is_first || has_changed) && fade.to == FilterType::Comb {
            self.comb = CombLine::new(rate_hz);
        }
        if !fade.is_fading() && fade.to == FilterType::Off {
            return;
        }
        let [old, new] = &mut self.filters;
        let tuning = |kind| Coefficients::new(&FilterSettings { kind, ..*settings }, rate_hz);
        new.tune(tuning(fade.to), is_first || has_changed);
        if fade.is_fading() {
            old.tune(tuning(fade.from), false);
        }
        let per_sample = (samples.len() as f32).recip();
        for (index, sample) in samples.iter_mut().enumerate() {
            // The new filter's input fades in, since a resonant one would ring if that began abruptly.
            let progress = index as f32 * per_sample;
            let share = fade.share(progress);
            let mut output = new.next(fade.to, &mut self.comb, progress, share * *sample);
            if fade.is_fading() {
                output += (1.0 - share) * old.next(fade.from, &mut self.comb, progress, *sample);
            }
            *sample = output;
        }
    }
}
