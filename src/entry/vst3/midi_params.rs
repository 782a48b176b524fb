//! VST3 has no MIDI controllers, bends or program changes. A host sends them as hidden parameters.

use crate::engine::Event;
use crate::engine::controller::*;
use crate::host::Input;

/// The framework's 128 controllers, pressure and bend for each channel, whose IDs end at 2^31.
const PER_CHANNEL: u32 = 130;
const FIRST_ID: u32 = (1 << 31) - 16 * PER_CHANNEL;
const PRESSURE: u8 = 128;
const BEND: u8 = 129;
/// Its number for a host that asks which parameter takes it.
pub const PROGRAM_CHANGE: u8 = 130;
/// One for each channel, before the framework's.
pub const FIRST_PROGRAM_ID: u32 = FIRST_ID - 16;

/// What a hidden parameter reads before it is used. Ardour replays them all when it loads a project.
/// No 7-bit message can give it, and it is the centre of a bend.
pub const UNTOUCHED: f64 = 0.5;

#[derive(Clone, Copy)]
pub struct MidiParam {
    channel: u8,
    number: u8,
}

/// Where an input stands among those of one frame: its stage, and then three more keys within that.
pub type Order = [u8; 4];

/// Parameters have no order among themselves, so that of one frame's inputs is chosen here.
#[derive(Clone, Copy)]
pub enum Stage {
    Bank,
    Program,
    Automation,
    ResetControllers,
    RegisteredParameter,
    Controller,
    Event,
}

impl Stage {
    pub fn order(self) -> Order {
        [self as u8, 0, 0, 0]
    }
}

impl MidiParam {
    pub fn with_id(id: u32) -> Option<Self> {
        match id {
            FIRST_PROGRAM_ID..FIRST_ID => {
                Some(Self { channel: (id - FIRST_PROGRAM_ID) as u8, number: PROGRAM_CHANGE })
            }
            FIRST_ID..0x8000_0000 => Some(Self {
                channel: ((id - FIRST_ID) / PER_CHANNEL) as u8,
                number: ((id - FIRST_ID) % PER_CHANNEL) as u8,
            }),
            _ => None,
        }
    }

    pub fn input<'a>(self, value: f64) -> Option<Input<'a>> {
        let (channel, share) = (self.channel, value as f32);
        match self.number {
            BEND => Some(Input::Event(Event::bend(channel, (share * 16_383.0).round() as u16))),
            _ if value == UNTOUCHED || value.is_nan() => None,
            PRESSURE => Some(Input::Event(Event::ChannelPressure { channel, pressure: share })),
            PROGRAM_CHANGE => Some(Input::ProgramChange((127.0 * share.min(1.0)).round() as u8)),
            number => Some(Input::Event(Event::Controller { channel, number, value: share })),
        }
    }

    /// `round` counts this parameter's earlier values in the same frame.
    ///
    /// In each round a registered parameter is selected, given its data, and then deselected. MPE's managers go
    /// first, since their zone decides what a member's bend range means.
    pub fn order(self, value: f64, round: u8) -> Order {
        let step = match self.number {
            BANK | BANK_FINE => return Stage::Bank.order(),
            PROGRAM_CHANGE => return Stage::Program.order(),
            RESET_CONTROLLERS => return Stage::ResetControllers.order(),
            NRPN | NRPN_FINE => 0,
            RPN | RPN_FINE if value < 0.999 => 1,
            DATA => 2,
            DATA_FINE => 3,
            RPN | RPN_FINE => 4,
            _ => return Stage::Controller.order(),
        };
        [Stage::RegisteredParameter as u8, u8::from(!matches!(self.channel, 0 | 15)), round, step]
    }
}
