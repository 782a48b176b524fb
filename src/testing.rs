//! What the crate's tests share.

use std::path::PathBuf;

use proptest::test_runner::{Config as ProptestConfig, RngSeed};
use testhost::audio::Stereo;

use crate::automata::board::Board;
use crate::automata::elementary::random_cells;
use crate::automata::measure::Measure;
use crate::automata::rng::{SeededRng, Stream};
use crate::cli::patch_args::PatchArgs;
use crate::dsp::circuit::{Block, BlockKind, Circuit, Wire};
use crate::engine::{Config, Engine, Event, Snapshot};
use crate::files::factory;
use crate::files::midi::Score;
use crate::modulation::{Offset, Route, Source};
use crate::organisms::OrganismSpec;
use crate::params::{LAYERS, Param, Spec};
use crate::patch::packing::{unpack_noise, unpack_track};
use crate::patch::{Analysis, Curve, Instrument, MAX_TRACKS, NoiseBands, Patch, Timing, Track, TrackKind};
use crate::player::Player;
use crate::transport::Transport;

pub const RATE_HZ: f32 = 48_000.0;

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// `settings` for each of the first `layers`, switched on, from text in which `l#` stands for the layer.
pub fn on_layers(layers: usize, settings: &str) -> String {
    (1..=layers).map(|layer| format!("l#.on=on {settings} ").replace('#', &layer.to_string())).collect()
}

/// The settings that make `organism` as large as it can be.
pub fn largest(organism: &OrganismSpec) -> String {
    let is_size = |id: &str| [".size", ".count", ".width"].iter().any(|end| id.ends_with(end));
    let sizes = organism.knobs.iter().map(|(knob, _)| knob.spec()).filter(|spec| is_size(spec.id));
    let sizes: String = sizes.map(|spec| format!("l#.{}={} ", spec.id, spec.max)).collect();
    format!("l#.{}={} {sizes} l#.life.start=random", organism.chosen_by.spec().id, organism.id)
}

/// A song that is playing at 120 BPM.
pub fn playing(beats: f64, loop_beats: Option<(f64, f64)>) -> Transport {
    Transport {
        is_playing: true,
        bpm: Some(120.0),
        beats: Some(beats),
        seconds: Some(0.5 * beats),
        loop_beats,
        bar: None,
    }
}

fn parse_settings(settings: &str) -> impl Iterator<Item = (Param, f32)> {
    settings.split_whitespace().map(|setting| {
        let (id, value) = setting.split_once('=').unwrap();
        let param = Param::from_id(id).unwrap();
        (param, param.spec().parse(value).unwrap())
    })
}

/// The saw with nothing but `settings` to shape it.
pub fn saw(settings: &str) -> Patch {
    patch("Saw", settings)
}

/// A factory patch with changes such as `"l1.pan=1 l1.tilt=-3"`. Any `--route=...` and `--offset=...` among them are
/// read as on the command line.
pub fn patch(name: &str, settings: &str) -> Patch {
    #[derive(clap::Parser)]
    struct Command {
        #[command(flatten)]
        patch: PatchArgs,
    }
    let options = settings
        .split_whitespace()
        .map(|word| if word.starts_with("--") { word.to_owned() } else { format!("--set={word}") });
    let words = ["test".to_owned(), format!("--preset={name}")].into_iter().chain(options);
    <Command as clap::Parser>::try_parse_from(words).unwrap().patch.build().unwrap()
}

/// The same from the first release's library, which stays as it is when a factory patch is re-voiced.
pub fn released(name: &str, settings: &str) -> Patch {
    patch(released_path(name).to_str().unwrap(), settings)
}

pub fn released_path(name: &str) -> PathBuf {
    let stem = name.to_lowercase().replace(' ', "-");
    format!("{}/tests/released/1-factory-{stem}.cyto", env!("CARGO_MANIFEST_DIR")).into()
}

/// Every sixth factory patch, which takes in each category, or all if `EVERY_PATCH` is set.
pub fn some_factory_names() -> impl Iterator<Item = &'static str> {
    factory::names().step_by(if std::env::var_os("EVERY_PATCH").is_some() { 1 } else { 6 })
}

/// Any value of a parameter, with its extremes as likely as the rest.
pub fn random_value(spec: &Spec, rng: &mut SeededRng) -> f32 {
    spec.constrain(spec.min + (1.4 * rng.unit() - 0.2) * (spec.max - spec.min))
}

/// Every parameter at random, and every destination routed and offset.
pub fn random_patch(seed: u32) -> Patch {
    let rng = &mut SeededRng::new(seed, Stream::Organism);
    let sources: Vec<Source> = Source::all().collect();
    let mut patch = Patch::default();
    for param in Param::all() {
        patch.values.set(param, random_value(param.spec(), rng));
        if let Some(destination) = param.destination() {
            let layer = |rng: &mut SeededRng| Some(rng.below(3 * LAYERS)).filter(|&layer| layer < LAYERS);
            let measure = Measure::ALL[rng.below(Measure::COUNT)];
            let [low, high] = [0; 2].map(|_| random_value(destination.spec(), rng));
            let (glide_ms, auto_range) = (500.0 * rng.unit(), rng.unit() < 0.5);
            patch.design.set_route(Route {
                destination,
                layer: layer(rng),
                measure,
                low,
                high,
                glide_ms,
                auto_range,
            });
            let amount = (rng.unit() - 0.5) * destination.spec().of_offset().max;
            let offset = match sources.get(rng.below(sources.len() + 4)) {
                Some(&source) => Offset::new(source, destination, amount),
                None => Offset {
                    glide_ms: 0.5 * glide_ms,
                    auto_range,
                    ..Offset::new(Source::Measure(measure), destination, amount)
                },
            };
            patch.design.set_offset(Offset { layer: layer(rng), ..offset });
        }
    }
    for layer in &mut patch.design.layers {
        layer.row = Some(random_cells(1 + rng.below(1024), rng));
        let mut board = || Some(Board::from_fn(rng.below(129), rng.below(129), |_, _| rng.unit() < 0.4));
        (layer.cells, layer.zone) = (board().map(Box::new), board().map(Box::new));
        layer.spectrum = (0..rng.word() % 1025).map(|_| 2.0 * rng.unit() - 1.0).collect();
        layer.filters = [0; 2].map(|_| (0..rng.below(122)).map(|_| rng.between(-60.0, 12.0)).collect());
        layer.analysis = Some(random_analysis(rng).into());
        layer.instrument = Some(random_instrument(rng).into());
    }
    patch
}

/// Blocks as a patch has them, with semicolons between.
pub fn circuit(blocks: &str) -> Circuit {
    crate::files::patch::parse_blocks(blocks.split(';')).unwrap()
}

fn random_curve(low: f32, high: f32, rng: &mut SeededRng) -> Curve {
    Curve((0..rng.below(12)).map(|_| rng.between(low, high)).collect())
}

fn random_timing(rng: &mut SeededRng) -> Timing {
    let length_s = rng.between(0.001, 0.3);
    Timing {
        step_s: rng.between(0.001, 0.05),
        length_s,
        sustain_s: [0.5 * rng.below(2) as f32 * length_s, 0.5 * length_s],
        sustain_level: rng.below(2) as f32 * rng.between(0.0, 4.0),
    }
}

fn random_bytes(count: usize, rng: &mut SeededRng) -> Vec<u8> {
    (0..count).map(|_| rng.word() as u8).collect()
}

fn random_track(step_s: f32, rng: &mut SeededRng) -> Track {
    let mut track = Track::new(rng.between(-13.0, 13.0).exp2(), step_s, random_curve(0.0, 4.0, rng));
    if rng.below(2) == 0 {
        track.cents = random_curve(-4800.0, 4800.0, rng);
    } else {
        track.kind = [TrackKind::Harmonic, TrackKind::Partial, TrackKind::Onset][rng.below(3)];
        track.step_s = rng.between(0.001, 0.05);
        (track.levels, track.phases) = unpack_track(random_bytes(3 + rng.below(30), rng).as_chunks().0);
    }
    track
}

fn random_analysis(rng: &mut SeededRng) -> Analysis {
    let (timing, count) = (random_timing(rng), (rng.unit().powi(4) * (MAX_TRACKS + 1) as f32) as usize);
    let bands = rng.below(NoiseBands::COUNT + 1);
    Analysis {
        timing,
        tracks: (0..count).map(|_| random_track(timing.step_s, rng)).collect(),
        cents: random_curve(-4800.0, 4800.0, rng),
        is_sharp: rng.below(2) == 0,
        fundamental_hz: rng.between(0.0, 14.0).exp2(),
        noise: NoiseBands((0..bands).map(|_| unpack_noise(&random_bytes(rng.below(120), rng))).collect()),
    }
}

/// Wired at random, as no tree would but a hand might.
pub fn random_instrument(rng: &mut SeededRng) -> Instrument {
    let mut circuit = Circuit::default();
    for _ in 0..rng.below(60) {
        let (kind, count) = (BlockKind::ALL[rng.below(BlockKind::ALL.len())], circuit.blocks().len());
        let inputs = [0; 2].map(|_| match rng.below(6) {
            0 => Wire::Envelope,
            1 => Wire::Pitch,
            _ => Wire::Output(count.saturating_sub(1 + rng.below(3)) as u8, rng.below(2) as u8),
        });
        let constants = std::array::from_fn(|index| {
            kind.constants().get(index).map_or(0.0, |own| own.min + rng.unit().powi(3) * (own.max - own.min))
        });
        // Those that it refuses are left out.
        let _ = circuit.push(Block { kind, inputs: [inputs[0], inputs[kind.inputs() - 1]], constants });
    }
    circuit.clone().places().step_by(3).take(4).for_each(|place| circuit.add_knob(place).unwrap());
    let (envelope, cents) = (random_curve(0.0, 4.0, rng), random_curve(-4800.0, 4800.0, rng));
    Instrument {
        circuit,
        gain: rng.between(-5.0, 13.0).exp2(),
        timing: random_timing(rng),
        envelope,
        cents,
        pluck: random_curve(-4.0, 4.0, rng).0,
    }
}

/// Renders a score as the command line does.
pub fn render(patch: &Patch, score: &Score, rate_hz: f32, block: usize, length_s: f64) -> Stereo {
    let mut player = Player::new(Engine::new(Config::new(rate_hz, true), patch), score);
    let mut audio = Stereo::silent((length_s * f64::from(rate_hz)).round() as usize, rate_hz.into());
    for (left, right) in audio.left.chunks_mut(block).zip(audio.right.chunks_mut(block)) {
        player.play(left, right);
    }
    audio
}

/// A real-time engine that a test plays by hand.
pub struct Rig(pub Engine);

impl Rig {
    pub fn new(patch: &Patch) -> Self {
        Self(Engine::new(Config::new(RATE_HZ, false), patch))
    }

    /// An engine that is bouncing, and so has no deadline.
    pub fn offline(patch: &Patch) -> Self {
        Self(Engine::new(Config::new(RATE_HZ, true), patch))
    }

    pub fn midi(&mut self, message: [u8; 3]) -> &mut Self {
        self.0.handle(Event::from_midi(message).unwrap());
        self
    }

    /// Strikes a key at full velocity.
    pub fn press(&mut self, key: u8) -> &mut Self {
        self.midi([0x90, key, 127])
    }

    pub fn lift(&mut self, key: u8) -> &mut Self {
        self.midi([0x80, key, 0])
    }

    pub fn set(&mut self, settings: &str) -> &mut Self {
        parse_settings(settings).for_each(|(param, value)| self.0.automate(param, value, value, 0));
        self
    }

    /// Loads a whole patch, as a host would.
    pub fn load(&mut self, patch: &Patch) -> &mut Self {
        self.0.pool_growers.iter_mut().for_each(|growers| growers.grow_for(patch));
        self.automate_to(patch)
    }

    /// Like `load`, but as a host's automation would get there: the pools do not grow.
    pub fn automate_to(&mut self, patch: &Patch) -> &mut Self {
        self.0.swap_design(&mut patch.design.compile());
        self.0.set_together(
            Param::all().map(|param| (param, patch.values.get(param), patch.values.get(param))),
        );
        self
    }

    pub fn run(&mut self, seconds: f64) -> Stereo {
        let rate_hz = f64::from(self.0.sample_rate_hz());
        let mut audio = Stereo::silent((seconds * rate_hz).round() as usize, rate_hz);
        self.0.render(&mut audio.left, &mut audio.right);
        audio
    }

    /// Runs for as long as `input`, which is the sidechain.
    pub fn hear(&mut self, input: &Stereo) -> Stereo {
        let mut audio = input.clone();
        self.0.render_over_input(&mut audio.left, &mut audio.right);
        audio
    }

    /// What the editor would show of layer 1.
    pub fn snapshot(&self) -> Snapshot {
        let mut snapshot = Snapshot::default();
        self.0.observe(0, &mut snapshot);
        snapshot
    }

    /// Half a second of sound, after a tenth for it to settle.
    pub fn steady(&mut self) -> Stereo {
        self.run(0.1);
        self.run(0.5)
    }
}

pub fn key_hz(key: impl Into<f64>) -> f64 {
    440.0 * ((key.into() - 69.0) / 12.0).exp2()
}

#[track_caller]
pub fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not within {tolerance} of {expected}");
}
