//! Turns a patch's routes and offsets into connections. It allocates, so it is not for the audio thread.

use super::connection::{Action, Connection, Connections, Link, MeasureSignal, Outputs, Signal};
use super::measures::MOST_SIGNALS;
use super::route::Destination;
use super::routing::Routing;
use super::sources::Source;
use crate::automata::measure::Measure;
use crate::params::{Global, Knob, LAYERS};

/// Past this many signals, one with a new glide shares that of the nearest. The rest of the room is for measures
/// that have no signal yet, each with auto-range and without.
const MOST_GLIDES: usize = MOST_SIGNALS - 2 * Measure::COUNT;
// So the routes of one layer alone never have to share.
const _: () = assert!(MOST_GLIDES >= Knob::DESTINATIONS);

#[derive(Clone, Default)]
pub struct PatchConnections {
    pub layers: [Connections; LAYERS],
    pub effects: Connections<Global>,
}

impl PatchConnections {
    pub fn compile(layers: [&Routing; LAYERS], effects: &Routing<Global>) -> Self {
        // The last is the effects'. They read only the player's sources for themselves.
        let mut outputs: [Outputs; LAYERS + 1] = Default::default();
        let mut layers: [Connections; LAYERS] =
            std::array::from_fn(|own| compile(layers[own], own, &mut outputs));
        layers.iter_mut().for_each(select_moving);
        let mut effects = compile(effects, LAYERS, &mut outputs);
        let slots = layers.iter_mut().map(|layer| &mut layer.outputs).chain([&mut effects.outputs]);
        slots.zip(outputs).for_each(|(slot, outputs)| *slot = outputs);
        Self { layers, effects }
    }
}

fn select_moving(layer: &mut Connections) {
    let is_steady = |signal| matches!(signal, Signal::Source(source) if Source::STEADY.contains(&source) || matches!(source, Source::Macro(_)));
    layer.can_move = layer.list.iter().any(|own| !is_steady(own.signal));
    let unsteady = layer.list.iter().filter(|own| !is_steady(own.signal)).map(|own| own.target);
    let mut targets: Vec<Knob> = unsteady.chain(Knob::PLAYED).collect();
    targets.sort_by_key(|&target| target as usize);
    targets.dedup();
    layer.moving.0 = layer.list.iter().filter(|own| targets.contains(&own.target)).copied().collect();
    layer.moving.1 = layer.targets.iter().filter(|own| targets.contains(own)).copied().collect();
    layer.moving_values = targets;
}

/// Has a layer keep `source` running.
fn add_signal(outputs: &mut Outputs, source: Source, auto_range: bool, glide_ms: f32) -> Signal {
    let Source::Measure(measure) = source else {
        outputs.sources.insert(source);
        return Signal::Source(source);
    };
    let new = MeasureSignal { measure, auto_range, glide_s: 0.001 * glide_ms, index: outputs.signals.len() };
    let distance_s = |other: &MeasureSignal| (other.glide_s - new.glide_s).abs();
    let alike =
        outputs.signals.iter().filter(|other| (other.measure, other.auto_range) == (measure, auto_range));
    let nearest = alike.copied().min_by(|a, b| distance_s(a).total_cmp(&distance_s(b)));
    let shared = nearest.filter(|nearest| distance_s(nearest) == 0.0 || new.index >= MOST_GLIDES);
    Signal::Measure(shared.unwrap_or_else(|| {
        outputs.signals.push(new);
        outputs.measures = outputs.measures.or([measure].into_iter().collect());
        new
    }))
}

fn compile<D: Destination>(routing: &Routing<D>, own: usize, outputs: &mut [Outputs]) -> Connections<D> {
    let routes = routing.routes().iter().map(|route| {
        let action = Action::Replace { low: route.low, high: route.high };
        (
            route.layer,
            Source::Measure(route.measure),
            route.auto_range,
            route.glide_ms,
            route.destination,
            action,
        )
    });
    let offsets = routing.offsets().iter().map(|offset| {
        let action = Action::Add { amount: offset.amount };
        (offset.layer, offset.source, offset.auto_range, offset.glide_ms, offset.destination, action)
    });
    let mut all = Connections::default();
    for (layer, source, auto_range, glide_ms, target, action) in routes.chain(offsets) {
        let layer = layer.unwrap_or(own);
        let connection = Connection {
            signal: add_signal(&mut outputs[layer], source, auto_range, glide_ms),
            target,
            action,
        };
        all.targets.push(target);
        all.moves_modulators |= target.spec().group.is_modulator();
        if layer == own {
            all.list.push(connection);
            continue;
        }
        outputs[layer].is_followed = true;
        all.links.push(Link { layer, connection });
        // All the offsets from other layers to one target are gathered into one.
        let action = if let Action::Add { .. } = action { Action::Add { amount: 1.0 } } else { action };
        let linked = Connection { signal: Signal::Linked, target, action };
        if !all.list.contains(&linked) {
            all.list.push(linked);
        }
    }
    all.links.sort_by_key(|link| link.connection.target.place());
    all.targets.sort_by_key(|target| target.place());
    all.targets.dedup();
    all
}
