//! Pieces of work for the benchmark to time.

use crate::automata::board::Board;
use crate::automata::hodge::{Constants, Hodge};
use crate::automata::measure::Measure;
use crate::automata::rng::{SeededRng, Stream};
use crate::dsp::bank::{Bank, Partials, Row};
use crate::dsp::key_to_hz;
use crate::editor::{Editor, Environment};
use crate::engine::{Address, Config, Engine, Event};
use crate::files::factory;
use crate::host::{self, Window};
use crate::modulation::Route;
use crate::params::{Knob, Param};

pub type TimedJob = (&'static str, Box<dyn FnMut()>);

pub fn jobs() -> Vec<TimedJob> {
    vec![
        ("kernel: 4,096 partials for 64 samples", Box::new(kernel())),
        ("voice: 256 partials for 64 samples", Box::new(voice())),
        (
            "editor frame: the matrix, all routed",
            editor_frame("elementary", &["Matrix page", "20 statistics"]),
        ),
        ("editor frame: Main, all routed", editor_frame("elementary", &[])),
        ("editor frame: Tone, all routed", editor_frame("elementary", &["Tone page"])),
        ("editor frame: the rule gallery", editor_frame("elementary", &["Organism page"])),
        ("editor frame: the browser", editor_frame("elementary", &["Browse"])),
        ("editor frame: Tone beside 512 boids", editor_frame("flock", &["Tone page"])),
        ("editor frame: full view, Elementary", editor_frame("elementary", &["Full view"])),
        ("editor frame: full view, Life of 64", editor_frame("life", &["Full view"])),
        ("editor frame: full view, Hodge of 128", editor_frame("hodge", &["Full view"])),
        ("editor frame: full view, 512 oscillators", editor_frame("kuramoto", &["Full view"])),
        ("editor frame: full view, 512 boids", editor_frame("flock", &["Full view"])),
        ("hodge: a 64 x 64 generation and histogram", Box::new(hodge_generation())),
    ]
}

/// The bank alone, on the harmonics of keys 24 to 39.
fn kernel() -> impl FnMut() {
    let mut bank = Bank::new(48_000.0, fearless_simd::Level::new());
    let voice = |key: u8| {
        let frequency_hz = Row::from_fn(|index| (index + 1) as f32 * key_to_hz(key.into()));
        (
            Partials {
                vectors: 256 / crate::lanes::ROW_LANES,
                frequency_hz,
                left: Row::filled(0.001),
                gain: 1.0,
                ..Partials::default()
            },
            Row::filled(0.0),
        )
    };
    let (mut voices, mut buses): (Vec<_>, _) =
        ((24..40).map(voice).collect(), std::array::from_fn(|_| vec![0.0; 128]));
    move || {
        voices.iter_mut().for_each(|(partials, phases)| _ = bank.add(partials, &mut phases.0, None));
        bank.finish(0, &mut buses);
    }
}

/// The engine with one note, which bears the whole cost of the transform.
fn voice() -> impl FnMut() {
    let mut engine = Engine::new(Config::new(48_000.0, false), &factory::find("Saw").unwrap_or_default());
    engine.handle(Event::NoteOn { note: Address::new(0, 36), velocity: 1.0 });
    move || engine.render(&mut [0.0; 64], &mut [0.0; 64])
}

fn hodge_generation() -> impl FnMut() {
    let mut rng = SeededRng::new(1, Stream::Settling);
    let mut hodge = Hodge::new(64, 256, |_, _| rng.word() as u8);
    let (constants, zone) = (Constants::quasi_synchronic(256), Board::empty(64, 64));
    move || hodge.step(constants, constants, &zone)
}

/// Lays out and tessellates the editor after `clicks`, with every destination routed, 1,024 partials, and the
/// `organism` at its largest and a generation every frame.
fn editor_frame(organism: &str, clicks: &[&str]) -> Box<dyn FnMut()> {
    let mut patch = factory::init();
    for &knob in Knob::ALL
        .iter()
        .filter(|knob| knob.spec().is_destination && crate::organisms::owner(**knob).is_none())
    {
        let spec = knob.spec();
        patch.design.layers[0].routing.set_route(Route::new(
            knob,
            Measure::Hamming,
            spec.default,
            spec.at_travel(0.9),
        ));
    }
    let organism = (Knob::Organism, Knob::Organism.spec().read(organism).unwrap_or_default());
    for (knob, value) in [organism, (Knob::Sync, 0.0), (Knob::Rate, 100.0), (Knob::LifeStart, 0.0)] {
        patch.values.set(Param::Layer(0, knob), value);
    }
    for knob in [Knob::Partials, Knob::LifeSize, Knob::HodgeSize, Knob::KuramotoCount, Knob::FlockCount] {
        patch.values.set(Param::Layer(0, knob), knob.spec().max);
    }
    let mut editor =
        Editor::new(host::params_and_receiver(&patch).0, host::connect().1, Environment::default());
    let context = egui::Context::default();
    editor.open(&context, Box::new(drop), None);
    let own = context.clone();
    let mut frame = move |events: Vec<egui::Event>| {
        let screen_rect = Some(egui::Rect::from_min_size(egui::Pos2::ZERO, Window::default().size.into()));
        let input = egui::RawInput { screen_rect, events, ..Default::default() };
        let mut output = own.run_ui(input, |ui| _ = editor.show(ui));
        output.textures_delta.clear();
        std::hint::black_box(own.tessellate(output.shapes, output.pixels_per_point));
        output.platform_output.accesskit_update
    };
    context.enable_accesskit();
    for &name in clicks {
        let nodes = frame(Vec::new()).into_iter().flat_map(|tree| tree.nodes);
        let bounds = nodes.filter(|(_, node)| node.label() == Some(name)).find_map(|(_, node)| node.bounds());
        let pos =
            bounds.map(|own| egui::pos2(own.x0 as f32 + 5.0, own.y0 as f32 + 5.0)).expect("no such control");
        frame(vec![egui::Event::PointerMoved(pos)]);
        for pressed in [true, false] {
            let (button, modifiers) = (egui::PointerButton::Primary, egui::Modifiers::NONE);
            frame(vec![egui::Event::PointerButton { pos, button, pressed, modifiers }]);
        }
    }
    context.disable_accesskit();
    Box::new(move || _ = frame(Vec::new()))
}
