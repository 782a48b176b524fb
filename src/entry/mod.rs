//! The entry points of the CLAP and the VST3, which stand in front of the framework's.
//!
//! The framework has no presets, rescans or dirty flag, and changes some events on their way. So each format
//! handles blocks, events and messages to the host here, and passes state and the window on to it.
//! This is the only part of the project that speaks a plugin format's binary interface.
#![expect(unsafe_code, reason = "both formats are C interfaces")]

pub mod clap;
pub mod vst3;

use crate::engine::Address;

const INPUT_NAME: &str = "Sidechain";

/// Both formats give a negative number for "any".
fn address(id: i32, channel: i16, key: i16) -> Address {
    Address {
        id: (id >= 0).then_some(id),
        channel: u8::try_from(channel).ok().filter(|&channel| channel < 16),
        key: u8::try_from(key).ok().filter(|&key| key < 128),
    }
}

/// A host's list of the channels of one port.
#[derive(Clone, Copy)]
struct Port {
    channels: *mut *mut f32,
    count: usize,
}

impl Port {
    const ABSENT: Self = Self { channels: std::ptr::null_mut(), count: 0 };

    /// # Safety
    ///
    /// `channels` must be null, or lead to `count` pointers.
    unsafe fn channel(self, index: usize) -> Option<*mut f32> {
        // SAFETY: as the caller has promised.
        (index < self.count && !self.channels.is_null())
            .then(|| unsafe { self.channels.add(index).read() })
            .filter(|channel| !channel.is_null())
    }
}

/// The first two output channels, filled with the input or with silence. They are empty if the host gives no such pair.
///
/// # Safety
///
/// Each port's channels must be null, or lead to pointers that are each null or lead to `frames` samples. Nothing else
/// may use the output's for `'a`. An input channel may be an output channel too.
unsafe fn output_over_input<'a>(input: Port, output: Port, frames: usize) -> [&'a mut [f32]; 2] {
    // SAFETY: as the caller has promised. No slice exists while the input is read, and the two do not overlap, since
    // they are different channels.
    unsafe {
        let Some((left, right)) =
            output.channel(0).zip(output.channel(1)).filter(|(left, right)| left != right)
        else {
            return [&mut [], &mut []];
        };
        if let Some(first) = input.channel(0) {
            let second = input.channel(1).unwrap_or(first);
            for frame in 0..frames {
                // Both are read before either is written, since a host may share the channels crosswise.
                let samples = (first.add(frame).read(), second.add(frame).read());
                left.add(frame).write(samples.0);
                right.add(frame).write(samples.1);
            }
        } else {
            left.write_bytes(0, frames);
            right.write_bytes(0, frames);
        }
        [left, right].map(|channel| std::slice::from_raw_parts_mut(channel, frames))
    }
}

/// # Safety
///
/// `bytes` must be null, or lead to `length` bytes that last for `'a`.
unsafe fn byte_slice<'a>(bytes: *const u8, length: u32) -> &'a [u8] {
    // SAFETY: as the caller has promised.
    if bytes.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(bytes, length as usize) } }
}
