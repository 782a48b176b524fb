//! Sounds a circuit, a stretch of samples at a time.

use fearless_simd::{Level, Simd, dispatch};

use super::block_run::{BlockRun, BlockState, Signal};
use super::memory::DelayLine;
use super::{BlockKind, Circuit, MAX_BLOCKS, MAX_DELAYS, StringState, Wire};
use crate::lanes::LANES;

/// The longest stretch.
pub const MAX_SAMPLES: usize = 1024;
/// The highest that anything inside a circuit goes. At twice 44.1 kHz it folds back above hearing.
pub const TOP_HZ: f32 = 64_000.0;

/// What plays a circuit for one stretch. Each pair is the value at its start and at its end.
#[derive(Clone, Copy)]
pub struct CircuitInput {
    pub envelope: [f32; 2],
    /// The frequency over the fundamental: 1, but for vibrato and glides.
    pub pitch: [f32; 2],
    /// Every oscillator, cutoff and delay is in proportion to it.
    pub fundamental_hz: f32,
    pub seconds: f32,
    /// Modulation is held back, and oscillators fade, so as to stay below this.
    pub top_hz: f32,
}

/// What one voice remembers.
#[derive(Clone)]
pub struct CircuitState {
    block_states: [BlockState; MAX_BLOCKS],
    lines: [DelayLine; MAX_DELAYS],
    has_begun: bool,
    /// The time since the note was struck.
    pub age_s: f32,
    /// Picks its noise.
    pub seed: u32,
}

impl Default for CircuitState {
    fn default() -> Self {
        Self {
            block_states: [BlockState::default(); MAX_BLOCKS],
            lines: Default::default(),
            has_begun: false,
            age_s: 0.0,
            seed: 0,
        }
    }
}

impl CircuitState {
    /// Goes back to the start of a note of `circuit`.
    pub fn rewind(&mut self, circuit: &Circuit) {
        self.block_states[..circuit.blocks().len()].fill(BlockState::default());
        self.lines[..circuit.count(BlockKind::Delay)].fill(DelayLine::default());
        self.has_begun = false;
        self.age_s = 0.0;
    }
}

/// Room to work in, which all voices share.
pub struct CircuitPlayer {
    simd: Level,
    signals: [[Signal; 2]; MAX_BLOCKS],
    rows: Vec<[f32; LANES]>,
    /// The frequency that each oscillator or string had in the last stretch, by block.
    pub frequencies_hz: [f32; MAX_BLOCKS],
    /// The highest frequency that the last stretch gave out, or `None` if the circuit has no audio.
    pub top_hz: Option<f32>,
}

impl CircuitPlayer {
    pub fn new(simd: Level) -> Self {
        Self {
            simd,
            signals: [Default::default(); MAX_BLOCKS],
            rows: vec![[0.0; LANES]; (MAX_BLOCKS + 1) * MAX_SAMPLES / LANES],
            frequencies_hz: [0.0; MAX_BLOCKS],
            top_hz: None,
        }
    }

    /// The circuit's audio. With 0 `samples` it only lets the time pass, at almost no cost, which leaves a string
    /// as it was. Without a state for it, a string passes its input.
    pub fn run(
        &mut self,
        circuit: &Circuit,
        (state, string): (&mut CircuitState, Option<&mut StringState>),
        drive: &CircuitInput,
        samples: usize,
    ) -> &[f32] {
        let samples = samples.min(MAX_SAMPLES);
        let heard = dispatch!(self.simd, simd => self.run_blocks(simd, circuit, (&mut *state, string), drive, samples));
        self.top_hz = (heard.row != 0).then_some(heard.top_hz);
        state.has_begun = samples > 0;
        state.age_s += drive.seconds;
        &self.rows[heard.row * samples.div_ceil(LANES)..].as_flattened()[..samples]
    }

    #[inline(always)]
    fn run_blocks<S: Simd>(
        &mut self,
        simd: S,
        circuit: &Circuit,
        (state, mut string): (&mut CircuitState, Option<&mut StringState>),
        drive: &CircuitInput,
        samples: usize,
    ) -> Signal {
        let vectors = samples.div_ceil(LANES);
        self.rows[..vectors].fill([0.0; LANES]);
        let (mut lines, mut heard) = (state.lines.iter_mut(), Signal::default());
        for (index, (block, block_state)) in circuit.blocks().iter().zip(&mut state.block_states).enumerate()
        {
            let inputs = block.inputs.map(|wire| match wire {
                Wire::Envelope => Signal { control: drive.envelope, ..Signal::default() },
                Wire::Pitch => Signal { control: drive.pitch, ..Signal::default() },
                Wire::Output(block, port) => self.signals[usize::from(block)][usize::from(port)],
            });
            let (earlier, later) = self.rows.split_at_mut((index + 1) * vectors);
            let audio = inputs.map(|input| &earlier[input.row * vectors..][..vectors]);
            let (output, has_begun) = (&mut later[..vectors], state.has_begun);
            let mut stretch =
                BlockRun { simd, drive, samples, inputs, audio, output, block_state, has_begun };
            let row = index + 1;
            self.signals[index] = match block.kind {
                BlockKind::Split => inputs,
                BlockKind::Add => [stretch.add(row); 2],
                BlockKind::Mult => [stretch.multiply(row); 2],
                BlockKind::Filt => [stretch.filter(block, row); 2],
                BlockKind::Delay => {
                    [lines.next().map_or(inputs[0], |line| stretch.delay(block, line, row)); 2]
                }
                BlockKind::Noise => stretch.noise(block, row, state.age_s, state.seed ^ (index as u32) << 26),
                BlockKind::String => match string.take() {
                    Some(string) => [stretch.string(block, string, row, &mut self.frequencies_hz[index]); 2],
                    None => [inputs[0]; 2],
                },
                BlockKind::Koscil => stretch.oscillate(block, row, &mut self.frequencies_hz[index]),
            };
            heard = self.signals[index][1];
        }
        heard
    }
}
