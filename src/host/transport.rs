//! The framework's transport, in the engine's terms.

use nice_plug::prelude::Transport as HostTransport;

use crate::transport::Transport;

/// Mends the position after a CLAP host has turned at a loop inside a block.
///
/// The framework splits a block at each event, and adds the time since the block began to the
/// last position that the host gave. For a position given inside the block, that is too much.
#[derive(Default)]
pub struct TransportReader {
    /// The address at which the last piece of output ended. A piece that begins there is of the
    /// same block.
    end_address: usize,
    frames_into_block: usize,
    /// The last piece's position less the framework's addition, which changes only with the host's.
    given_beats: Option<f64>,
    excess_s: f64,
}

impl TransportReader {
    pub fn read(&mut self, host: &HostTransport, output: &[f32], is_clap: bool) -> Transport {
        let addresses = output.as_ptr_range();
        if std::mem::replace(&mut self.end_address, addresses.end.addr()) != addresses.start.addr() {
            (self.frames_into_block, self.excess_s) = (0, 0.0);
        }
        let added_s = self.frames_into_block as f64 / f64::from(host.sample_rate);
        let beats_per_second = host.tempo.unwrap_or(0.0) / 60.0;
        let given_beats = host.pos_beats().map(|beats| beats - added_s * beats_per_second);
        // A host that walks along one long buffer looks the same, so only a turn at the loop counts.
        let has_turned = |(given, before): (f64, f64)| {
            (given - before).abs() > 1e-6
                && host.loop_range_beats().is_some_and(|(start, _)| (given - start).abs() < 1e-3)
        };
        if is_clap && given_beats.zip(self.given_beats).is_some_and(has_turned) {
            self.excess_s = added_s;
        }
        self.given_beats = given_beats;
        self.frames_into_block += output.len();
        Transport {
            is_playing: host.playing,
            bpm: host.tempo,
            beats: host.pos_beats().map(|beats| beats - self.excess_s * beats_per_second),
            seconds: host.pos_seconds().map(|seconds| seconds - self.excess_s),
            loop_beats: host.loop_range_beats(),
            bar: None,
        }
    }
}
