use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

fn file(format: u8, division: u16, tracks: &[&[u8]]) -> Vec<u8> {
    let mut bytes = b"MThd\0\0\0\x06\0".to_vec();
    bytes.extend([format, 0, tracks.len() as u8]);
    bytes.extend(division.to_be_bytes());
    for track in tracks {
        bytes.extend(b"MTrk");
        bytes.extend((track.len() as u32).to_be_bytes());
        bytes.extend(*track);
    }
    bytes
}

fn times(score: &Score) -> Vec<f64> {
    score.messages.iter().map(|&(seconds, _)| (seconds * 1e9).round() / 1e9).collect()
}

/// Two notes, 96 ticks apart, and 96 more to the end.
const NOTES: &[u8] = &[96, 0x90, 60, 100, 96, 62, 100, 96, 0xff, 0x2f, 0];

#[test]
fn a_tempo_in_one_track_times_the_notes_of_another_unless_it_is_overridden() {
    let sixty_after_a_beat = &[96, 0xff, 0x51, 3, 0x0f, 0x42, 0x40];
    let bytes = file(1, 96, &[sixty_after_a_beat, NOTES]);
    let score = parse(&bytes, None).unwrap();
    assert_eq!((times(&score), score.length_s), (vec![0.5, 1.5], 2.5));
    assert_eq!(score.tempos[1], Tempo { seconds: 0.5, beats: 1.0, bpm: 60.0 });
    assert_eq!(times(&parse(&bytes, Some(240.0)).unwrap()), [0.25, 0.5]);
}

#[test]
fn format_2_plays_its_tracks_in_turn_and_timecode_counts_frames() {
    assert_eq!(times(&parse(&file(2, 96, &[NOTES, NOTES]), None).unwrap()), [0.5, 1.0, 2.0, 2.5]);
    let twenty_five_frames_of_forty_ticks = 0xe728;
    assert_eq!(
        times(&parse(&file(0, twenty_five_frames_of_forty_ticks, &[NOTES]), None).unwrap()),
        [0.096, 0.192]
    );
}

#[test]
fn running_status_lasts_across_system_exclusive_and_meta_events() {
    let track = &[0, 0x90, 60, 100, 0, 0xf0, 1, 0xf7, 0, 62, 100, 0, 0xff, 1, 1, b'x', 0, 64, 100];
    let score = parse(&file(0, 96, &[track]), None).unwrap();
    assert_eq!(score.messages, [60, 62, 64].map(|key| (0.0, [0x90, key, 100])));
}

#[test]
fn a_system_exclusive_message_reads_alike_whole_in_packets_or_escaped() {
    for track in [
        &[0, 0xf0, 3, 1, 2, 0xf7][..],
        &[0, 0xf0, 1, 1, 0, 0xf7, 2, 2, 0xf7],
        &[0, 0xf7, 4, 0xf0, 1, 2, 0xf7],
    ] {
        assert_eq!(parse(&file(0, 96, &[track]), None).unwrap().system_exclusive, [(0.0, vec![1, 2])]);
    }
}

#[test]
fn a_time_signature_after_a_pickup_gives_the_bar_lines() {
    let track = &[0, 0xff, 0x58, 4, 1, 2, 24, 8, 96, 0xff, 0x58, 4, 7, 3, 24, 8];
    let bars = [(0.0, Bar { first_line: 0.0, beats: 1.0 }), (0.5, Bar { first_line: 1.0, beats: 3.5 })];
    assert_eq!(parse(&file(0, 96, &[track]), None).unwrap().bars, bars);
}

#[test]
fn bars_are_counted_on_through_changes_of_signature() {
    // At one tick to the beat: three bars of 4/4, one of 2/4, four of 3/4, and then 7/8.
    let signature = |after, numerator, power| [after, 0xff, 0x58, 4, numerator, power, 24, 8];
    let track = [signature(12, 2, 2), signature(2, 3, 2), signature(12, 7, 3)].concat();
    let bars = parse(&file(0, 1, &[&track]), None).unwrap().bars;
    let numbers = bars.iter().map(|(seconds, bar)| (2.0 * seconds - bar.first_line) / bar.beats);
    assert_eq!(numbers.collect::<Vec<_>>(), [3.0, 4.0, 8.0]);
}

#[test]
fn a_damaged_file_is_refused_with_the_track_named() {
    let bytes = file(1, 96, &[NOTES, NOTES]);
    let error = parse(&bytes[..bytes.len() - 3], None).unwrap_err();
    assert_eq!(format!("{error:#}"), "track 2 of 2: it is cut short");
    assert!(parse(&file(0, 0, &[NOTES]), None).unwrap_err().to_string().contains("division of zero"));
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn any_track_is_refused_or_gives_messages_in_order(track: Vec<u8>, division: u16) {
        if let Ok(score) = parse(&file(1, division, &[NOTES, &track]), None) {
            prop_assert!(times(&score).is_sorted() && score.length_s.is_finite());
        }
    }
}
