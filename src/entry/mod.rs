//! The entry points of the CLAP and the VST3, which stand in front of the framework's.
//!
//! The framework has no presets, rescans or dirty flag, and changes some events on their way. So each format
//! handles blocks, events and messages to the host here, and passes ports, state and the window on to it.
//! This is the only part of the project that speaks a plugin format's binary interface.
#![expect(unsafe_code, reason = "both formats are C interfaces")]

pub mod clap;
pub mod vst3;

use crate::engine::Address;

/// Both formats give a negative number for "any".
fn address(id: i32, channel: i16, key: i16) -> Address {
    Address {
        id: (id >= 0).then_some(id),
        channel: u8::try_from(channel).ok().filter(|&channel| channel < 16),
        key: u8::try_from(key).ok().filter(|&key| key < 128),
    }
}

/// The first two of a host's output channels, or two empty ones if it gives no such pair.
///
/// # Safety
///
/// `channels` must be null, or lead to `count` pointers that are each null or lead to `frames` samples.
/// Nothing else may use those for `'a`.
unsafe fn stereo<'a>(channels: *mut *mut f32, count: usize, frames: usize) -> [&'a mut [f32]; 2] {
    // SAFETY: as the caller has promised. The two slices do not overlap, since they are different channels.
    unsafe {
        match channels.cast::<[*mut f32; 2]>() {
            pair if count >= 2
                && !pair.is_null()
                && !(*pair).contains(&std::ptr::null_mut())
                && (*pair)[0] != (*pair)[1] =>
            {
                (*pair).map(|channel| std::slice::from_raw_parts_mut(channel, frames))
            }
            _ => [&mut [], &mut []],
        }
    }
}

/// # Safety
///
/// `bytes` must be null, or lead to `length` bytes that last for `'a`.
unsafe fn byte_slice<'a>(bytes: *const u8, length: u32) -> &'a [u8] {
    // SAFETY: as the caller has promised.
    if bytes.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(bytes, length as usize) } }
}
