use serde_json::json;
use testhost::{Host, Message};

use crate::{LINKED, preset};

/// Counts on this thread, so it needs the plugin that shares this program's allocator.
#[test]
fn process_never_allocates_or_frees() {
    let mut host = Host::new(&LINKED, 48_000.0).unwrap();
    let patches = [
        preset(
            "Init",
            json!({ "l2.on": true, "l2.clock": "note", "l2.organism": "life", "l3.organism": "hodge", "l3.on": true, "l3.clock": "free", "voices": 4 }),
        ),
        preset(
            "Saw",
            json!({ "l1.hold": true, "l1.organism": "listeners", "l1.imprint": 1, "l1.midi.out": "both", "l2.on": true, "l2.organism": "flock", "l3.on": true, "l3.organism": "kuramoto", "l3.kuramoto.mode": "fifths", "l1.partials": 1024 }),
        ),
    ];
    let setup = json!({ "program_change": "list", "learned": { "1": "l1.tilt" } });
    host.load(&crate::setup::project(&patches[0], setup)).unwrap();
    let retune = crate::tuning::tuning(0x7f, 8, &[&[3, 0x7f, 0x7f], &[70; 12]]);
    let [mut left, mut right] = [[0.0; 333]; 2];
    let mut peak = 0.0_f32;
    for block in 0..400_u32 {
        if block % 50 == 0 {
            host.load_patch(&patches[block as usize / 50 % 2].to_string()).unwrap();
            host.song.jump(f64::from(block * 37 % 500));
        }
        let key = 36 + (block * 7 % 60) as u8;
        host.queue(3, Message::Midi([if block % 3 == 0 { 0x80 } else { 0x90 }, key, 100])).unwrap();
        host.queue(100, Message::Automate("L1 Elementary Rule", f64::from(block % 256))).unwrap();
        host.queue(200, Message::Midi([0xb0, [1, 64, 123][block as usize % 3], key])).unwrap();
        if block % 50 > 40 {
            host.queue(250, Message::Midi([0xc0, key % 64, 0])).unwrap();
            host.queue(260, retune).unwrap();
            host.queue(270, Message::ModulateAll("L1 Pan", 0.001 * f64::from(block))).unwrap();
            host.queue(280, Message::Midi([0xb0, 120, 0])).unwrap();
        }
        let allocations = allocation_counter::measure(|| host.process(&mut left, &mut right).unwrap());
        assert_eq!((allocations.count_total, allocations.count_current), (0, 0), "block {block}");
        peak = peak.max(left[0].abs());
    }
    assert!(peak > 0.05);
}
