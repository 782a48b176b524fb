//! The parameters that each layer has. Their defaults are the patch Init.

use super::choices::{
    AccentMeasure, ArpOrder, BaseSpectrum, ClockMode, Ending, FlockBirths, FlockGuide, FlockStart,
    FlockTowards, HodgeMapping, KuramotoMode, LifeStart, ListenersEar, ListenersTarget, MidiOutput,
    ORGANISM_NAMES, QUARTER, SIXTEENTH, STEP_NAMES, Scale, SoundSource, Start, TriggerMode, Zone,
};
use super::declare::parameters;
use super::repeated::{
    attack, circuit_knob, cutoff, decay, filter_keytrack, filter_shape, filter_type, interval, lfo_clock,
    lfo_phase, lfo_rate, lfo_shape, lfo_step, lfo_sync, mod_attack, mod_decay, mod_release, mod_sustain,
    partial_level, partial_on, partial_phase, release, resonance, sustain,
};
use super::spec::{
    Group, Spec, amount, counts, float, frequency, growing_options, int, options, switch, time,
};
use super::text::id_as_label;

parameters! {
    /// A parameter of a layer.
    Knob {
        batch 1 {
            Output {
                On = switch("on", false).help("Whether notes play this layer.");
                Solo = switch("solo", false).help("Silences every layer that is not soloed.");
                Manual = amount("manual", 0.0).label("Layer manual").help("Hands every routed parameter of this layer from its rule to its knob.");
                Gain = float("gain", -60.0, 12.0, 0.0).unit("dB").destination().help("Level of the layer. The lowest setting is silent.");
                Pan = float("pan", -1.0, 1.0, 0.0).destination().help("Place in the stereo field, from left to right.");
                Reverb = amount("reverb", 0.22).destination().help("How much of the layer goes to the reverb.");
                Velocity = amount("velocity", 0.6).help("How far softer playing lowers the level.");
                Hold = switch("hold", false).help("Sounds the hold key without any MIDI, as a drone.");
                HoldKey = int("hold.key", 0, 127, 48).key().help("The key that Hold sounds. Middle C is C4, or 60.");
            }
            Pitch {
                Pitch = float("pitch", -48.0, 48.0, 0.0).unit("st").destination().help("Offset from the key.");
                Scale = options("scale", Scale::NAMES, Scale::Off as usize).help("Snaps the pitch offset to a scale built on the key.");
                Fine = float("fine", -100.0, 100.0, 0.0).unit("ct").destination().help("Detunes the layer, after any snapping.");
                Keytrack = switch("keytrack", true).label("Track key").help("Follows the key. Off, the layer sounds at its own frequency.");
                Frequency = float("frequency", 50.0, 10_000.0, 220.0).curve(4.0).unit("Hz").destination().help("The fundamental while key tracking is off.");
                LfoOn = switch("lfo.on", true).destination().label("Vibrato").help("Whether vibrato moves the pitch.");
                LfoDepth = float("lfo.depth", 0.0, 24.0, 0.0).curve(3.0).unit("st").destination().label("Vibrato depth").help("How far vibrato moves the pitch, up and down.");
                LfoRate = float("lfo.rate", 0.0, 50.0, 5.0).curve(3.0).unit("Hz").destination().label("Vibrato rate").help("Speed of the vibrato.");
            }
            Spectrum {
                Spectrum = options("spectrum", BaseSpectrum::NAMES, BaseSpectrum::Saw as usize).label("Wave").help("The base spectrum: the levels that the partials start from.");
                Partials = int("partials", 1, 1024, 127).destination().help("How many partials sound.");
                Tilt = float("tilt", -18.0, 12.0, 0.0).unit("dB/oct").destination().help("Darkens or brightens the spectrum at the same loudness.");
                Stretch = float("stretch", -0.5, 0.5, 0.0).destination().help("Moves the partials apart or together: small amounts give strings, large ones bells.");
                Width = amount("width", 0.6).destination().help("Spreads the partials across the stereo field.");
                Scatter = amount("scatter", 0.7).help("Starts the partials at random phases, which softens the waveform's peaks.");
                Imprint = amount("imprint", 0.8).destination().help("How far the organism writes the partials directly.");
                Glide = time("glide", 0.0, 10_000.0, 45.0).help("Time for each generation to take over the partials.");
            }
            Evolved {
                Source = options("source", SoundSource::NAMES, SoundSource::Partials as usize).help("Whether the layer plays partials, or the circuit that Evolve gave it.");
                SampleEnding = options("sample.ending", Ending::NAMES, Ending::Resume as usize).label("Ending").help("A held note stops with the sample, resumes its steady part after the end, or sustains there and never reaches the end.");
                SampleSpeed = float("sample.speed", 0.0, 8.0, 1.0).curve(3.0).destination().label("Play speed").help("How fast a note moves through the sample's curves. 0 freezes it.");
                CircuitKnob1 = circuit_knob("circuit.knob1");
                CircuitKnob2 = circuit_knob("circuit.knob2");
                CircuitKnob3 = circuit_knob("circuit.knob3");
                CircuitKnob4 = circuit_knob("circuit.knob4");
            }
            Organism {
                Organism = options("organism", ORGANISM_NAMES, 1).help("What evolves in this layer.");
                Clock = options("clock", ClockMode::NAMES, ClockMode::Song as usize).help("Count generations from each note, from the song position, or freely.");
                Sync = switch("sync", true).help("Steps in time with the tempo. Off, the rate sets the speed.");
                Step = options("step", STEP_NAMES, SIXTEENTH).help("Note value of one generation: d is dotted, t a triplet.");
                Rate = float("rate", 0.05, 500.0, 8.0).curve(5.0).unit("Hz").help("Generations a second while sync is off.");
                Cycle = int("cycle", 0, 1024, 0).help("Restarts the organism after this many steps. 0 is never, or 1,024 on the song clock.");
                Seed = int("seed", 0, 65_535, 1).help("Picks all that is left to chance. The same seed gives the same sound.");
                Revive = switch("revive", true).help("Reseeds an organism that has died or frozen.");
            }
            MidiOut {
                MidiOut = options("midi.out", MidiOutput::NAMES, MidiOutput::Off as usize).help("Lets the organism play other instruments while a key or Hold is down.");
                MidiChannel = int("midi.channel", 1, 16, 1).help("The channel on which it plays.");
                MidiScale = options("midi.scale", Scale::NAMES, Scale::MinorPentatonic as usize).help("The scale of its notes, built on the key.");
                MidiNotes = int("midi.notes", 1, 16, 4).help("The most notes that it plays at once.");
                MidiController = int("midi.controller", 0, 94, 20).label("First CC").help("The controller of the first measure. The organism's own come first.");
            }
            Organism {
                ElementaryRule = int("elementary.rule", 0, 255, 30).destination().help("Wolfram's number: each bit is the outcome of one neighbourhood.");
                ElementaryWidth = int("elementary.width", 8, 1024, 127).label("Cells").help("Cells in the ring. They repeat along the spectrum.");
                ElementaryTotalistic = switch("elementary.totalistic", false).label("By count").help("A totalistic rule: it counts a cell's live neighbourhood and ignores its order, so only rules 0 to 15 differ.");
                ElementaryStart = options("elementary.start", Start::NAMES, Start::Random as usize).help("The first row: one cell, chance, or the row that you drew.");

                LifeSize = int("life.size", 14, 64, 14).help("Cells along each side of the torus.");
                LifeBirth = counts("life.birth", 0b1000).label("Born with").help("The counts of live neighbours with which a cell is born.");
                LifeSurvival = counts("life.survival", 0b1100).label("Survives with").help("The counts of live neighbours with which a cell lives on.");
                LifeStart = options("life.start", LifeStart::NAMES, LifeStart::TwoGliders as usize).help("Generation 0: a random soup, your drawing or a well-known pattern.");
                LifeDensity = float("life.density", 0.05, 0.95, 0.35).help("The share of live cells in a random soup.");
                LifePace = float("life.pace", 0.05, 1.0, 0.5).help("Below 1, life speeds up as the population grows. At 1 the step is steady.");
                LifeSnap = switch("life.snap", true).label("On the grid").help("Keeps those changing steps on the beat grid, while sync is on.");
                LifeDetune = float("life.detune", 0.0, 0.1, 0.035).destination().help("How far a cell's place detunes its second and third partials.");
                LifeInterval1 = interval("life.interval1", 0).label("Top left");
                LifeInterval2 = interval("life.interval2", 5).label("Top right");
                LifeInterval3 = interval("life.interval3", 10).label("Low left");
                LifeInterval4 = interval("life.interval4", 15).label("Low right");

                HodgeSize = int("hodge.size", 8, 128, 64).help("Cells along each side of the torus.");
                HodgeStates = int("hodge.states", 8, 256, 256).help("States from healthy to ill. More give more harmonics and clearer peaks.");
                HodgeSettle = int("hodge.settle", 0, 1024, 32).label("Warm-up").help("Generations that run before generation 0.");
                HodgeEK = int("hodge.e.k", 1, 128, 24).destination().label("Infection").help("How fast infection grows, outside the zone: the paper's K.");
                HodgeER1 = int("hodge.e.r1", 1, 16, 2).label("Resistance").help("Resistance to infected neighbours, outside the zone: the paper's r1.");
                HodgeER2 = int("hodge.e.r2", 1, 16, 2).label("Immunity").help("Resistance to ill neighbours, outside the zone: the paper's r2.");
                HodgeOK = int("hodge.o.k", 1, 128, 30).destination().label("Zone infection").help("How fast infection grows, in the zone.");
                HodgeOR1 = int("hodge.o.r1", 1, 16, 2).label("Zone resistance").help("Resistance to infected neighbours, in the zone.");
                HodgeOR2 = int("hodge.o.r2", 1, 16, 2).label("Zone immunity").help("Resistance to ill neighbours, in the zone.");
                HodgeZone = options("hodge.zone", Zone::NAMES, Zone::None as usize).help("Where the occupied zone starts. From the centre it crossfades; from half the tone shifts early in each note.");
                HodgeGrowth = amount("hodge.growth", 0.5).destination().help("The chance that a cell copies a neighbour's zone in each generation.");
                HodgeVoter = switch("hodge.voter", false).label("Roam").help("The voter model: occupied cells can empty again, so that the zone wanders.");
                HodgeSmoothing = float("hodge.smoothing", 1.0, 256.0, 32.0).curve(3.0).help("Generations over which the histogram is averaged: 32 is steady, and fewer pulse.");
                HodgeContrast = float("hodge.contrast", 0.0, 2.0, 1.0).destination().help("How much of the median bin is taken from each, to leave the peaks.");

                KuramotoMode = options("kuramoto.mode", KuramotoMode::NAMES, KuramotoMode::Tremolo as usize).help("A tremolo on each partial, or the sound itself: a cluster on the key, or fifths above it.");
                KuramotoCount = int("kuramoto.count", 2, 512, 64).help("How many oscillators. As the sound itself, 64 at most.");
                KuramotoCoupling = float("kuramoto.coupling", 0.0, 2000.0, 0.55).curve(6.0).unit("Hz").destination().label("Togetherness").help("The coupling K: their pull on each other. They begin to lock at 1.6 times the spread. A tremolo takes 40 Hz at most.");
                KuramotoSpread = float("kuramoto.spread", 0.0, 100.0, 0.3).curve(4.0).unit("Hz").destination().help("How much their own rates differ: one standard deviation.");
                KuramotoRate = float("kuramoto.rate", 0.05, 30.0, 1.0).curve(3.0).unit("Hz").destination().label("Tremolo rate").help("The middle rate of the tremolo, at 120 BPM while sync is on.");
                KuramotoLock = switch("kuramoto.lock", false).label("Lock to beat").help("Centres the tremolo on a note value, and pulls its pulse onto the beat.");
                KuramotoPulse = options("kuramoto.pulse", STEP_NAMES, QUARTER).label("Beat").help("The note value that it locks to.");

                FlockCount = int("flock.count", 2, 512, 16).help("How many boids.");
                FlockStart = options("flock.start", FlockStart::NAMES, FlockStart::Gaussian as usize).help("A cloud around the key, or a stack of fifths.");
                FlockAvoidance = float("flock.avoidance", 0.0, 20.0, 2.0).curve(3.0).destination().help("How hard boids keep apart in pitch.");
                FlockCohesion = float("flock.cohesion", 0.0, 40.0, 4.0).curve(3.0).destination().help("How hard they keep together. The spread is the root of avoidance over twice this, in octaves.");
                FlockContrary = float("flock.contrary", 0.0, 40.0, 10.0).curve(2.0).label("Counterpoint").help("Contrary motion: how hard boids move against the flock's common motion.");
                FlockJitter = float("flock.jitter", 0.0, 2.0, 0.2).curve(2.0).unit("oct/s").destination().help("The speed that chance gives each boid.");
                FlockSpeed = float("flock.speed", 0.05, 8.0, 2.0).curve(2.0).unit("oct/s").destination().label("Top speed").help("The top speed.");
                FlockWalls = float("flock.walls", 0.1, 9.0, 9.0).curve(2.0).unit("oct").help("How far from the key boids turn back, within 50 Hz to 20 kHz.");
                FlockPull = amount("flock.pull", 0.0).destination().help("Draws each boid to the nearest consonance or tone of the scale.");
                FlockTowards = options("flock.towards", FlockTowards::NAMES, FlockTowards::Consonances as usize).help("Just thirds, fourths, fifths and octaves, or the layer's scale, which is major if that is off.");
                FlockGuide = options("flock.guide", FlockGuide::NAMES, FlockGuide::None as usize).help("A leader that the flock follows, or a predator that it flees.");
                FlockFollow = switch("flock.follow", true).label("Follow key").help("Puts the guide on the newest key.");
                FlockGuidePitch = float("flock.guide.pitch", -48.0, 48.0, 0.0).unit("st").destination().help("The guide's offset in pitch.");
                FlockGuidePan = float("flock.guide.pan", -1.0, 1.0, 0.0).destination().help("The guide's place in the stereo field.");

                ListenersCount = int("listeners.count", 3, 64, 8).help("How many agents.");
                ListenersEar = options("listeners.ear", ListenersEar::NAMES, ListenersEar::Autocorrelation as usize).help("How they find the fundamental. Counting zero crossings makes useful mistakes.");
                ListenersTarget = options("listeners.target", ListenersTarget::NAMES, ListenersTarget::Harmonics as usize).label("Go to").help("Whether they go to its harmonics or to its major scale.");
                ListenersRestlessness = amount("listeners.restlessness", 0.3).destination().help("The chance at each step that they all find new places. At 0 they settle.");
                ListenersGlide = float("listeners.glide", 0.02, 1.0, 0.5).destination().label("Travel time").help("The share of a step that they take to get there.");
            }
            Envelopes {
                EnvOn = switch("env.on", true).destination().label("Envelopes").help("Shapes each note with the four envelopes. Off, a note is a plain gate.");
                EnvSplit = int("env.split", 1, 256, 4).destination().help("The last partial that follows the low envelopes.");
                LowOddAttack = attack("env.low_odd.attack", 8.0);
                LowOddDecay = decay("env.low_odd.decay", 900.0);
                LowOddSustain = sustain("env.low_odd.sustain", 0.8);
                LowOddRelease = release("env.low_odd.release", 500.0);
                LowEvenAttack = attack("env.low_even.attack", 8.0);
                LowEvenDecay = decay("env.low_even.decay", 900.0);
                LowEvenSustain = sustain("env.low_even.sustain", 0.8);
                LowEvenRelease = release("env.low_even.release", 500.0);
                HighOddAttack = attack("env.high_odd.attack", 14.0);
                HighOddDecay = decay("env.high_odd.decay", 1400.0);
                HighOddSustain = sustain("env.high_odd.sustain", 0.6);
                HighOddRelease = release("env.high_odd.release", 400.0);
                HighEvenAttack = attack("env.high_even.attack", 14.0);
                HighEvenDecay = decay("env.high_even.decay", 1400.0);
                HighEvenSustain = sustain("env.high_even.sustain", 0.6);
                HighEvenRelease = release("env.high_even.release", 400.0);
            }
            FirstPartials {
                Partial1On = partial_on("partial1.on");
                Partial1Level = partial_level("partial1.level");
                Partial1Phase = partial_phase("partial1.phase");
                Partial2On = partial_on("partial2.on");
                Partial2Level = partial_level("partial2.level");
                Partial2Phase = partial_phase("partial2.phase");
                Partial3On = partial_on("partial3.on");
                Partial3Level = partial_level("partial3.level");
                Partial3Phase = partial_phase("partial3.phase");
                Partial4On = partial_on("partial4.on");
                Partial4Level = partial_level("partial4.level");
                Partial4Phase = partial_phase("partial4.phase");
                Partial5On = partial_on("partial5.on");
                Partial5Level = partial_level("partial5.level");
                Partial5Phase = partial_phase("partial5.phase");
                Partial6On = partial_on("partial6.on");
                Partial6Level = partial_level("partial6.level");
                Partial6Phase = partial_phase("partial6.phase");
                Partial7On = partial_on("partial7.on");
                Partial7Level = partial_level("partial7.level");
                Partial7Phase = partial_phase("partial7.phase");
                Partial8On = partial_on("partial8.on");
                Partial8Level = partial_level("partial8.level");
                Partial8Phase = partial_phase("partial8.phase");
            }
        }
        batch 2 {
            Organism {
                CycleBars = int("cycle.bars", 0, 64, 0).label("Cycle bars").help("While sync is on, restarts the organism after this many of the host's bars. 0 leaves it to Cycle.");
            }
        }
        batch 3 {
            Filter1 {
                Filter1Type = filter_type("filter1.type");
                Filter1Cutoff = cutoff("filter1.cutoff");
                Filter1Resonance = resonance("filter1.resonance");
                Filter1Keytrack = filter_keytrack("filter1.keytrack");
                Filter1Shape = filter_shape("filter1.shape");
            }
            Filter2 {
                Filter2Type = filter_type("filter2.type");
                Filter2Cutoff = cutoff("filter2.cutoff");
                Filter2Resonance = resonance("filter2.resonance");
                Filter2Keytrack = filter_keytrack("filter2.keytrack");
                Filter2Shape = filter_shape("filter2.shape");
            }
            Tone {
                Damping = amount("damping", 0.0).destination().help("Lets higher partials die sooner, as on a plucked string.");
                Stiffness = float("stiffness", 0.0, 0.1, 0.0).curve(4.0).destination().help("Stretches the partials as a stiff string does. A piano has about 0.0004.");
                Shift = float("shift", -2000.0, 2000.0, 0.0).unit("Hz").destination().help("Adds to the frequency of every partial, which makes them clang.");
                Blur = amount("blur", 0.0).destination().help("Widens each partial into a band, of up to a semitone to either side.");
            }
            Unison {
                UnisonCount = int("unison.count", 1, 16, 1).label("Unison").help("How many copies of the partials sound, at the loudness of one.");
                UnisonDetune = float("unison.detune", 0.0, 100.0, 20.0).curve(2.0).unit("ct").destination().help("How far the outermost copies lie above and below the pitch.");
                UnisonWidth = amount("unison.width", 0.7).destination().help("Spreads the copies across the stereo field.");
                FreshPhases = switch("phases.fresh", false).label("Fresh phases").help("Starts each note at other phases, which the seed and its place in the song pick.");
            }
            Noise {
                NoiseLevel = float("noise.level", -60.0, 60.0, -60.0).unit("dB").destination().help("Noise against the partials. The lowest setting has no noise, and the highest no partials.");
                NoiseColour = float("noise.colour", -12.0, 12.0, 0.0).unit("dB/oct").destination().help("The slope of the noise: 0 is white, -3 pink and -6 brown.");
            }
            Lfo1 {
                Lfo1Shape = lfo_shape("mod.lfo1.shape");
                Lfo1Sync = lfo_sync("mod.lfo1.sync");
                Lfo1Step = lfo_step("mod.lfo1.step");
                Lfo1Rate = lfo_rate("mod.lfo1.rate");
                Lfo1Clock = lfo_clock("mod.lfo1.clock");
                Lfo1Phase = lfo_phase("mod.lfo1.phase");
            }
            Lfo2 {
                Lfo2Shape = lfo_shape("mod.lfo2.shape");
                Lfo2Sync = lfo_sync("mod.lfo2.sync");
                Lfo2Step = lfo_step("mod.lfo2.step");
                Lfo2Rate = lfo_rate("mod.lfo2.rate");
                Lfo2Clock = lfo_clock("mod.lfo2.clock");
                Lfo2Phase = lfo_phase("mod.lfo2.phase");
            }
            Env1 {
                Env1Attack = mod_attack("mod.env1.attack");
                Env1Decay = mod_decay("mod.env1.decay");
                Env1Sustain = mod_sustain("mod.env1.sustain");
                Env1Release = mod_release("mod.env1.release");
            }
            Env2 {
                Env2Attack = mod_attack("mod.env2.attack");
                Env2Decay = mod_decay("mod.env2.decay");
                Env2Sustain = mod_sustain("mod.env2.sustain");
                Env2Release = mod_release("mod.env2.release");
            }
        }
        batch 4 {
            Trigger {
                Trigger = growing_options("trigger", TriggerMode::NAMES).help("A key that is down plays once, or again when it has died away, on each step, or on each step whose Beat is alive.");
                TriggerGate = float("trigger.gate", 0.05, 1.0, 0.5).destination().label("Gate").help("The share of the time to the next step, after swing, for which such a note is held.");
                TriggerSwing = float("trigger.swing", 0.0, 0.5, 0.0).destination().label("Swing").help("The share of a step by which every second note is late. A third gives triplets.");
                TriggerAccent = amount("trigger.accent", 0.0).destination().label("Accent").help("How far a measure sets the velocity of each such note.");
                TriggerAccentMeasure = growing_options("trigger.accent.measure", AccentMeasure::NAMES).label("Accent by").help("The measure that gives the accents.");
                TriggerHold = switch("trigger.hold", false).label("Hold routes").help("Each note keeps the values that the measures had when it began.");
                Arp = growing_options("arp", ArpOrder::NAMES).label("Arpeggio").help("Plays the held keys one at a time: in an order, or as the organism's Melody picks them.");
                ArpOctaves = int("arp.octaves", 1, 4, 1).label("Octaves").help("How many octaves the arpeggio spans.");
            }
            Strike {
                Strike = amount("strike", 0.0).destination().help("Lets each birth pluck its partial, which then dies away. At 1 nothing else sounds.");
                StrikeDecay = time("strike.decay", 10.0, 10_000.0, 400.0).destination().help("Time for a struck partial to fall by 60 dB.");
            }
            Input {
                Input = float("input", -1.0, 1.0, 0.0).destination().label("Kill or feed").help("Below 0, sound at the sidechain input kills the partials at its frequencies. Above 0, only those live.");
                InputHeal = time("input.heal", 100.0, 10_000.0, 600.0).destination().label("Heal time").help("Time for the partials to grow back, from the edges inwards.");
            }
            MidiOut {
                MidiVelocity = amount("midi.velocity", 0.0).destination().help("How far your key's velocity and the organism set that of each note. At 0 all have 100.");
            }
            Tone {
                AgentPartials = int("agent.partials", 1, 16, 1).label("Overtones").help("From 2 up, each boid, listener or Life cell plays so many partials of the layer's spectrum. A swarm has 512 in all.");
            }
            Organism {
                HodgeMapping = growing_options("hodge.mapping", HodgeMapping::NAMES).help("One histogram of all cells, or one for each side of the zone's edge: the zone on the harmonics, and the rest between them. That needs a zone.");
                HodgeOffset = amount("hodge.offset", 0.5).destination().label("Clang").help("By zone, how far the cells outside the zone sound from one harmonic towards the next.");

                FlockDrive = amount("flock.drive", 0.0).destination().label("Self drive").help("Keeps boids flying by themselves, with no need of jitter.");
                FlockPulse = amount("flock.pulse", 0.0).destination().help("Lets each boid's loudness pulse. The wider the flock, the more they pulse together.");
                FlockPulseRate = frequency("flock.pulse.rate", 0.05, 20.0, 2.0).help("The middle rate of those pulses, at 120 BPM while sync is on. Strike plucks a boid at each.");
                FlockBirths = growing_options("flock.births", FlockBirths::NAMES).help("Boids are there from the start, or each key adds some, or each onset at the sidechain input adds one at each of its peaks. The last two ignore Clock.");
                FlockLifespan = time("flock.lifespan", 50.0, 20_000.0, 2000.0).destination().help("Time for a boid to fade away: from its birth at the input, or from when its key comes up. The layer's release can end it sooner.");

                ListenersInput = switch("listeners.input", false).label("Hear input").help("While the sidechain input has a pitch, they agree with that.");
            }
        }
        batch 5 {
            Evolved {
                SampleWander = switch("sample.wander", false).label("Wander").help("A held note turns at random places in the steady part, at an even level, so that it never repeats.");
                SampleNoise = float("sample.noise", -60.0, 12.0, 0.0).unit("dB").destination().label("Breath").help("The noise that lay between the analysed partials, such as breath or a snare's wires.");
                SampleOnset = float("sample.onset", -60.0, 12.0, 0.0).unit("dB").destination().label("Onset").help("The knock or thump at the start of the analysed partials.");
            }
        }
    }
}

impl Knob {
    /// Envelopes in a layer: low odd, low even, high odd, high even.
    pub const ENVELOPES: usize = 4;
    /// The lowest partials, which have controls of their own.
    pub const CONTROLLED_PARTIALS: usize = 8;

    pub const FILTERS: usize = 2;

    /// Choices and counts that a sounding voice takes up at once. Their users hide the change themselves.
    pub const UNSMOOTHED: [Self; 11] = {
        use Knob::*;
        [
            Filter1Type,
            Filter2Type,
            UnisonCount,
            Lfo1Shape,
            Lfo1Sync,
            Lfo1Step,
            Lfo1Clock,
            Lfo2Shape,
            Lfo2Sync,
            Lfo2Step,
            Lfo2Clock,
        ]
    };

    /// The notes of the top left, top right, lower left and lower right quadrants.
    pub const LIFE_INTERVALS: [Self; 4] =
        [Self::LifeInterval1, Self::LifeInterval2, Self::LifeInterval3, Self::LifeInterval4];

    pub const CIRCUIT_KNOBS: [Self; 4] =
        [Self::CircuitKnob1, Self::CircuitKnob2, Self::CircuitKnob3, Self::CircuitKnob4];

    /// Those into which a voice folds its bend, its velocity, its channel's volume and pan, and solo.
    pub const PLAYED: [Self; 4] = [Self::Pan, Self::On, Self::Pitch, Self::Gain];

    /// Attack, decay, sustain and release of an envelope.
    #[inline]
    pub fn envelope(index: usize) -> [Self; 4] {
        use Knob::*;
        const SEGMENTS: [[Knob; 4]; Knob::ENVELOPES] = [
            [LowOddAttack, LowOddDecay, LowOddSustain, LowOddRelease],
            [LowEvenAttack, LowEvenDecay, LowEvenSustain, LowEvenRelease],
            [HighOddAttack, HighOddDecay, HighOddSustain, HighOddRelease],
            [HighEvenAttack, HighEvenDecay, HighEvenSustain, HighEvenRelease],
        ];
        SEGMENTS[index % Self::ENVELOPES]
    }

    /// Type, cutoff, resonance, keytrack and shape of a filter, counted from 0.
    #[inline]
    pub fn filter(index: usize) -> [Self; 5] {
        use Knob::*;
        const CONTROLS: [[Knob; 5]; Knob::FILTERS] = [
            [Filter1Type, Filter1Cutoff, Filter1Resonance, Filter1Keytrack, Filter1Shape],
            [Filter2Type, Filter2Cutoff, Filter2Resonance, Filter2Keytrack, Filter2Shape],
        ];
        CONTROLS[index % Self::FILTERS]
    }

    /// Shape, sync, step, rate, clock and phase of an LFO, counted from 0.
    #[inline]
    pub fn lfo(index: usize) -> [Self; 6] {
        use Knob::*;
        const CONTROLS: [[Knob; 6]; 2] = [
            [Lfo1Shape, Lfo1Sync, Lfo1Step, Lfo1Rate, Lfo1Clock, Lfo1Phase],
            [Lfo2Shape, Lfo2Sync, Lfo2Step, Lfo2Rate, Lfo2Clock, Lfo2Phase],
        ];
        CONTROLS[index % 2]
    }

    /// Attack, decay, sustain and release of an envelope that offsets can read, counted from 0.
    #[inline]
    pub fn mod_envelope(index: usize) -> [Self; 4] {
        use Knob::*;
        [[Env1Attack, Env1Decay, Env1Sustain, Env1Release], [Env2Attack, Env2Decay, Env2Sustain, Env2Release]]
            [index % 2]
    }

    /// On, level and phase of a partial, counted from 0.
    #[inline]
    pub fn partial(index: usize) -> [Self; 3] {
        use Knob::*;
        const CONTROLS: [[Knob; 3]; Knob::CONTROLLED_PARTIALS] = [
            [Partial1On, Partial1Level, Partial1Phase],
            [Partial2On, Partial2Level, Partial2Phase],
            [Partial3On, Partial3Level, Partial3Phase],
            [Partial4On, Partial4Level, Partial4Phase],
            [Partial5On, Partial5Level, Partial5Phase],
            [Partial6On, Partial6Level, Partial6Phase],
            [Partial7On, Partial7Level, Partial7Phase],
            [Partial8On, Partial8Level, Partial8Phase],
        ];
        CONTROLS[index % Self::CONTROLLED_PARTIALS]
    }

    /// The one name that the editor has for it. Unless it is given another, that is its ID in words,
    /// without the organism, the `env` or the `mod`, which the page says.
    pub fn label(self) -> String {
        let Spec { id, label, group, .. } = *self.spec();
        let without_group = match id.split_once('.') {
            Some((_, rest))
                if matches!(group, Group::Envelopes | Group::Organism) || group.is_modulator() =>
            {
                rest
            }
            _ => id.trim_end_matches(".on"),
        };
        label.map_or_else(|| id_as_label(without_group), str::to_owned)
    }
}
