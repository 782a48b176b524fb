//! What the selected layer is doing: from the audio thread, or else from a silent preview.

use crate::automata::measure::Readings;
use crate::engine::{self, Snapshot, SpectrumLine};
use crate::host::{Command, Monitor, Setup};
use crate::modulation::Source;
use crate::organisms::{OfflineOrganism, Organism};
use crate::params::{Knob, Param};
use crate::patch::Patch;

/// With no snapshot for this long, the host has stopped processing.
const TIMEOUT_S: f32 = 0.3;
const METER_FALL_DB_PER_S: f32 = 30.0;
/// -60 dBFS.
const METER_FLOOR: f32 = 1e-3;

pub struct LiveState {
    pub monitor: Monitor,
    offline: OfflineOrganism,
    silent_s: f32,
    pub snapshot: Box<Snapshot>,
    pub is_preview: bool,
    pub is_paused: bool,
    /// The time since the last frame.
    pub elapsed_s: f32,
    /// False once the pointer has rested over the full view, whose marks for it would spoil a film.
    pub is_pointer_in_use: bool,
    /// How many commands the editor has given.
    #[cfg(test)]
    pub commands: usize,
    /// The measures of the organism that is shown, before auto-range.
    readings: Readings,
    pub lines: Vec<SpectrumLine>,
    line_builder: engine::LineBuilder,
    /// The output's falling peaks, left and right.
    pub meter: [f32; 2],
    pub setup: Setup,
    /// The parameter that waits for a controller to move.
    pub learning: Option<Param>,
}

impl LiveState {
    pub fn new(monitor: Monitor, patch: &Patch) -> Self {
        Self {
            monitor,
            offline: OfflineOrganism::new(patch, 0),
            silent_s: TIMEOUT_S,
            snapshot: Box::default(),
            is_preview: true,
            is_paused: false,
            elapsed_s: 0.0,
            is_pointer_in_use: true,
            #[cfg(test)]
            commands: 0,
            readings: Readings::filled(0.0),
            lines: Vec::new(),
            line_builder: Default::default(),
            meter: [0.0; 2],
            setup: Setup::default(),
            learning: None,
        }
    }

    /// The controller that has learned `param`.
    pub fn controller_of(&self, param: Param) -> Option<u8> {
        let id = (!self.setup.learned.is_empty()).then(|| param.id())?;
        self.setup.learned.iter().find(|(_, own)| **own == id).map(|(&number, _)| number)
    }

    /// Bit i of `paused` pauses the organism of layer i.
    pub fn update(&mut self, patch: &Patch, layer: usize, paused: u8, elapsed_s: f32) {
        let elapsed_s = elapsed_s.min(0.1);
        (self.elapsed_s, self.is_paused) = (elapsed_s, paused >> layer & 1 == 1);
        self.monitor.pause(paused);
        let fall = 10.0_f32.powf(-METER_FALL_DB_PER_S / 20.0 * elapsed_s);
        self.meter = self.meter.map(|peak| if peak > METER_FLOOR { peak * fall } else { 0.0 });
        self.silent_s += elapsed_s;
        if let Some(snapshot) = self.monitor.collect(layer) {
            self.silent_s = 0.0;
            self.is_preview = !snapshot.has_organism;
            let peaks = snapshot.peaks.map(|peak| if peak > METER_FLOOR { peak } else { 0.0 });
            self.meter = [0, 1].map(|side| self.meter[side].max(peaks[side]));
            self.snapshot.as_mut().clone_from(snapshot);
        }
        if self.silent_s > TIMEOUT_S {
            (self.is_preview, self.snapshot.keys, self.snapshot.voices, self.snapshot.partials) =
                (true, 0, 0, 0);
            (self.snapshot.input, self.snapshot.health) = Default::default();
        }
        self.is_preview |= self.snapshot.layer != layer;
        self.offline.follow(patch, layer);
        self.offline.pause(self.is_paused);
        if self.is_preview {
            // The organism of a layer that is off stands still.
            let running_s = if patch.values.knobs(layer).is_on(Knob::On) { elapsed_s } else { 0.0 };
            let (runner, context, input) = self.offline.run_for(running_s, self.snapshot.bpm);
            self.snapshot.show(runner, &context, &input);
        }
        self.snapshot.organism.measures().for_each(|(measure, value)| self.readings[measure] = value);
        self.lines =
            engine::spectrum_lines(&self.snapshot, &patch.design.layers[layer], &mut self.line_builder);
    }

    /// An LFO or an envelope that nothing reads does not run, and stays at 0.
    pub fn source_value(&self, source: Source, patch: &Patch) -> f32 {
        match source {
            Source::Measure(measure) => self.readings[measure],
            Source::Macro(_) => self.snapshot.sources.value(source, &patch.values),
            _ if self.snapshot.is_sounding => self.snapshot.sources.value(source, &patch.values),
            _ => 0.0,
        }
    }

    pub fn is_processing(&self) -> bool {
        self.silent_s < TIMEOUT_S
    }

    /// Whether anything sounds, at the output or at the input.
    pub fn is_audible(&self) -> bool {
        self.snapshot.voices > 0 || self.snapshot.input.is_some() || self.meter.iter().any(|&peak| peak > 0.0)
    }

    /// Whether the organism that is shown is living its generations.
    pub fn is_moving(&self) -> bool {
        self.snapshot.organism.spec().is_alive() && self.snapshot.values.is_on(Knob::On) && !self.is_paused
    }

    /// Generation 0 of the selected layer.
    pub fn first(&self) -> &Organism {
        self.offline.first()
    }

    pub fn play_clip(&mut self, samples: Vec<f32>) {
        if self.is_processing() {
            self.monitor.play_clip(samples);
        }
    }

    /// The preview obeys at once. The engine is asked only while the host is processing: the request would
    /// otherwise arrive when the song starts, and the layer must then follow the song.
    pub fn send(&mut self, command: Command) {
        #[cfg(test)]
        {
            self.commands += 1;
        }
        match command {
            Command::Dish(_, action) => self.offline.act(action),
            Command::Restart(_) => self.offline.restart(),
            Command::Play(_) | Command::RejoinSong => return self.monitor.send(command),
            Command::Audition { .. } => {}
        }
        if self.is_processing() {
            self.monitor.send(command);
        }
    }
}
