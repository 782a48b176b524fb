use testhost::audio::Stereo;

use super::*;
use crate::engine::Address;
use crate::testing::{Rig, key_hz, patch};

struct Line(MonitorAudioEnd, Monitor, Box<Rig>);

impl Line {
    fn new(rig: Rig) -> Self {
        let (audio_end, monitor) = connect();
        Self(audio_end, monitor, Box::new(rig))
    }

    fn press(&mut self, key: u8) {
        self.1.send(Command::Play(Event::NoteOn { note: Address::new(0, key), velocity: 1.0 }));
    }

    /// In blocks of 10 ms.
    fn run(&mut self, seconds: f64) -> Stereo {
        let mut block = || {
            let counted = allocation_counter::measure(|| self.0.play(&mut self.2.0));
            let mut audio = self.2.run(0.01);
            let finished = allocation_counter::measure(|| {
                self.0.finish_block(&self.2.0, [&mut audio.left, &mut audio.right]);
            });
            assert_eq!((counted.count_total, finished.count_total, finished.count_current), (0, 0, 0));
            audio
        };
        let mut audio = block();
        (1..(100.0 * seconds).round() as usize).for_each(|_| audio.append(&block()));
        audio
    }
}

#[test]
fn keys_and_a_bend_last_while_the_editor_draws_nothing_and_end_when_its_window_goes() {
    let mut line = Line::new(Rig::new(&patch("Sine", "")));
    [57, 64].into_iter().for_each(|key| line.press(key));
    line.1.send(Command::Play(Event::Bend { channel: 0, amount: 1.0 }));
    let held = line.run(2.0).between(1.0, 2.0);
    assert!(held.level_at(key_hz(59)) > 0.1 && held.level_at(key_hz(66)) > 0.1);

    line.1.handle().let_go();
    assert!(line.1.has_let_go() && !line.1.has_let_go());
    assert_eq!(line.run(1.0).between(0.5, 1.0).peak(), 0.0);
    line.press(57);
    assert!(line.run(1.0).level_at(220.0) > 0.1);
}

#[test]
fn a_bounce_has_neither_the_editors_keys_nor_its_sample() {
    let mut line = Line::new(Rig::new(&patch("Sine", "")));
    line.press(57);
    line.1.play_clip(vec![0.1; 96_000]);
    assert!(line.run(0.2).peak() > 0.2);
    line.2.0.set_offline(true);
    assert_eq!(line.run(1.0).between(0.5, 1.0).peak(), 0.0);
}

#[test]
fn an_audition_ends_by_itself_and_the_engine_is_active_only_while_it_sounds() {
    let mut line = Line::new(Rig::new(&patch("Sine", "")));
    let handle = line.1.handle();
    line.run(0.1);
    assert_eq!(handle.activity(), 0);
    line.1.send(Command::Audition { key: 57, velocity: 1.0, length_s: 0.5 });
    let (audio, activity) = (line.run(1.5), handle.activity());
    assert!(audio.between(0.3, 0.5).level_at(220.0) > 0.1 && audio.between(1.0, 1.5).peak() == 0.0);
    line.run(0.1);
    assert!(activity >= 50 && handle.activity() == activity);
}

#[test]
fn a_sample_plays_once_at_the_patchs_level_and_fades_out_for_the_next() {
    let mut line = Line::new(Rig::new(&patch("Sine", "level=-20")));
    line.1.play_clip(vec![1.0; 480]);
    let once = line.run(0.02);
    assert!(
        once.left[..480].iter().all(|sample| (sample - 0.1).abs() < 1e-6) && once.left[480..] == [0.0; 480]
    );

    line.1.play_clip(vec![1.0; 48_000]);
    let mut audio = line.run(0.1);
    line.1.play_clip(Vec::new());
    audio.append(&line.run(0.1));
    // It takes 5 ms from a gain of 1, which is 240 samples.
    assert!(audio.right.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 1.01 / 240.0));
    assert_eq!(audio.between(0.11, 0.2).peak(), 0.0);
}

#[test]
fn an_editor_that_collects_nothing_is_sent_nothing_more() {
    let mut line = Line::new(Rig::new(&patch("Init", "")));
    line.run(1.0);
    assert_eq!((line.1.collect(0).unwrap().generation, line.0.timeout_samples), (0, 0));
    assert!(line.1.collect(0).is_none());
    line.0.finish_block(&line.2.0, [&mut [0.5], &mut [-0.25]]);
    let snapshot = line.1.collect(0).unwrap();
    assert_eq!((snapshot.generation, snapshot.peaks), (7, [0.5, 0.25]));
}
