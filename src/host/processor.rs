//! One block of audio, the same for every plugin format and for the standalone.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::mts_esp::MtsClient;
use super::outbox::News;
use super::param_set::ParamSet;
use super::{HostParams, MonitorAudioEnd, Receiver};
use crate::engine::{self, Address, Config, Engine, Event, Remembered, TuningMaster, Zones, controller};
use crate::params::Param;
use crate::transport::Transport;

/// A longer block is not drawn out into a longer ramp.
const LONGEST_RAMP_S: f32 = 0.1;

/// What a host sends during a block.
#[derive(Clone, Copy)]
pub enum Input<'a> {
    Event(Event),
    ProgramChange(u8),
    SystemExclusive(&'a [u8]),
    /// From 0 to 1.
    Value(Param, f32),
    /// For all notes, as a share of the parameter's range.
    Modulation(Param, f32),
    Transport(Transport),
}

impl Input<'_> {
    pub fn from_midi(message: [u8; 3]) -> Option<Self> {
        let [status, first, second] = message;
        match status & 0xf0 {
            0xc0 => Some(Self::ProgramChange(first & 0x7f)),
            _ => Event::from_midi([status, first, second & 0x7f]).map(Self::Event),
        }
    }
}

/// What the plugin sends back.
pub enum Reply {
    Midi([u8; 3]),
    /// A note that the host has numbered is over.
    NoteEnd(Address),
    /// A learned controller or a program change has moved this parameter.
    Moved(Param),
}

pub struct Processor {
    params: Arc<HostParams>,
    receiver: Receiver,
    monitor_end: MonitorAudioEnd,
    /// Made on activation, so that scanning the plugin costs little. There is none at a rate that it cannot run at.
    engine: Option<Box<Engine>>,
    remembered: Option<Remembered>,
    tuning_master: Option<Arc<dyn TuningMaster>>,
    /// Counts blocks, from 2.
    block: u64,
    /// The last block in which the host changed each parameter.
    automated_in: Vec<u64>,
    /// The two bank select controllers. They add, since keyboards use either one for small numbers.
    bank: [u8; 2],
    /// As they were when this block began.
    zones: Zones,
    moved: ParamSet,
    /// Whether this block has, so that the tail must be worked out again.
    has_changed_patch: bool,
}

impl Processor {
    pub fn new(params: Arc<HostParams>, receiver: Receiver, monitor_end: MonitorAudioEnd) -> Self {
        Self {
            params,
            receiver,
            monitor_end,
            engine: None,
            remembered: None,
            tuning_master: None,
            block: 1,
            automated_in: vec![0; Param::SLOTS],
            bank: [0; 2],
            zones: Zones::default(),
            moved: ParamSet::default(),
            has_changed_patch: false,
        }
    }

    pub fn activate(&mut self, sample_rate_hz: f32) {
        self.deactivate();
        let patch = self.params.patch();
        self.params.note_tail(&patch.values, &patch.design);
        if !engine::SAMPLE_RATES_HZ.contains(&sample_rate_hz) {
            return;
        }
        let engine = self.engine.insert(Box::new(Engine::new(Config::new(sample_rate_hz, false), &patch)));
        self.params.set_pool_growers(engine.pool_growers.take());
        self.remembered.take().into_iter().for_each(|remembered| engine.recall(remembered));
        if self.tuning_master.is_none() {
            self.tuning_master = MtsClient::connect().map(|client| Arc::new(client) as _);
        }
        engine.set_tuning_master(self.tuning_master.clone());
        self.receiver.resend_all();
    }

    pub fn deactivate(&mut self) {
        if let Some(mut engine) = self.engine.take() {
            self.params.set_pool_growers(None);
            self.receiver.release(&mut engine);
            self.remembered = Some(engine.into_remembered());
        }
    }

    pub fn reset(&mut self) {
        self.engine.iter_mut().for_each(|engine| engine.reset());
        self.block += 1;
    }

    /// Plays `inputs`, which are in order of their frames. The buffers have one length, which may be 0.
    /// They hold the sidechain input, and the output is written over it.
    pub fn process<'a>(
        &mut self,
        [left, right]: [&mut [f32]; 2],
        is_offline: bool,
        inputs: impl Iterator<Item = (usize, Input<'a>)>,
    ) {
        let Some(mut engine) = self.engine.take() else {
            inputs.for_each(|(_, input)| _ = self.params.store(input));
            left.fill(0.0);
            right.fill(0.0);
            return;
        };
        // The engine is written not to panic. Should it, a gap in the sound is better than
        // unwinding into the host, which aborts it.
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            engine.set_offline(is_offline);
            self.play(&mut engine, [left, right], inputs);
        }));
        if outcome.is_err() {
            engine.reset();
            left.fill(0.0);
            right.fill(0.0);
        }
        self.engine = Some(engine);
    }

    fn play<'a>(
        &mut self,
        engine: &mut Engine,
        [left, right]: [&mut [f32]; 2],
        inputs: impl Iterator<Item = (usize, Input<'a>)>,
    ) {
        let frames = left.len();
        self.block += u64::from(frames > 0);
        self.has_changed_patch = self.receiver.deliver(engine);
        self.monitor_end.play(engine);
        let mut done = 0;
        for (frame, input) in inputs {
            let due = frame.min(frames.saturating_sub(1)).max(done);
            engine.render_over_input(&mut left[done..due], &mut right[done..due]);
            done = due;
            self.handle(engine, input, due, frames);
        }
        engine.render_over_input(&mut left[done..], &mut right[done..]);
        self.monitor_end.finish_block(engine, [left, right]);
        if self.params.note_tempo(engine.bpm()) || self.has_changed_patch {
            self.params.note_tail(engine.values(), engine.design());
        }
        if std::mem::replace(&mut self.zones, engine.zones()) != self.zones
            && self.params.setup.record_zones(self.zones)
        {
            self.params.outbox.announce(News::Edited);
        }
    }

    fn handle(&mut self, engine: &mut Engine, input: Input, frame: usize, frames: usize) {
        match input {
            Input::Event(event @ Event::Controller { channel, number, value }) => {
                if !self.control(engine, channel, number, value) {
                    engine.handle(event);
                }
            }
            Input::Event(event) => engine.handle(event),
            Input::SystemExclusive(bytes) => engine.system_exclusive(bytes),
            Input::Transport(transport) => engine.follow(&transport),
            Input::ProgramChange(number) => {
                let bank: usize = self.bank.into_iter().map(usize::from).sum();
                if self.receiver.load_program(128 * bank + usize::from(number), engine, &self.moved) {
                    [News::Names, News::Edited]
                        .into_iter()
                        .for_each(|news| self.params.outbox.announce(news));
                    self.has_changed_patch = true;
                }
            }
            Input::Value(param, _) | Input::Modulation(param, _) => {
                if self.params.store(input) {
                    self.has_changed_patch = true;
                    let (value, modulated) = self.params.value_and_modulated(param);
                    let longest = (LONGEST_RAMP_S * engine.sample_rate_hz()) as usize;
                    engine.automate(
                        param,
                        value,
                        modulated,
                        self.ramp_frames(param, frame, frames).min(longest),
                    );
                }
            }
        }
    }

    /// Some hosts give a moving parameter one value in each block, at its first or last frame. Those values are
    /// joined by lines. A lone change, or one placed inside a block, is a step at its own frame.
    fn ramp_frames(&mut self, param: Param, frame: usize, frames: usize) -> usize {
        let blocks_ago = self.block - std::mem::replace(&mut self.automated_in[param.index()], self.block);
        if blocks_ago == 1 && (frame == 0 || frame + 1 == frames) { frames } else { 0 }
    }

    /// Notes a bank select, and lets a learned controller turn its knob. Returns true if that used it up.
    fn control(&mut self, engine: &mut Engine, channel: u8, number: u8, value: f32) -> bool {
        let byte = (127.0 * value).round();
        if let Some(half) = [controller::BANK, controller::BANK_FINE].iter().position(|&own| own == number) {
            self.bank[half] = byte as u8;
        }
        // An MPE note's controllers are its own.
        if engine.is_mpe_member(channel) {
            return false;
        }
        if self.params.setup.offer(number) {
            self.params.outbox.announce(News::Edited);
        }
        let Some(param) = self.params.setup.learned(number) else { return false };
        // The controller no longer reaches the engine, so a volume or a pedal that it set earlier would stay for good.
        engine.forget_controller(number);
        // 64 is the middle of the range, so that pan and pitch can be centred.
        let share = if byte <= 64.0 { byte / 128.0 } else { 0.5 + (byte - 64.0) / 126.0 };
        if self.params.store(Input::Value(param, share)) {
            let (value, modulated) = self.params.value_and_modulated(param);
            engine.automate(param, value, modulated, 0);
            self.moved.insert(param);
            self.has_changed_patch = true;
        }
        true
    }

    /// Offers what the last block of so many `frames` has for the host, in order of time. `send` says whether the host took it.
    pub fn reply(&mut self, frames: usize, mut send: impl FnMut(u32, Reply) -> bool) {
        let Some(engine) = &mut self.engine else { return };
        let last = frames.saturating_sub(1);
        engine.midi_out.collect(|frame, message| send(frame.min(last) as u32, Reply::Midi(message)));
        let at_end = engine.ended_notes().map(Reply::NoteEnd).chain(self.moved.drain().map(Reply::Moved));
        at_end.for_each(|reply| _ = send(last as u32, reply));
    }
}
