use std::fs;
use std::path::Path;

use testhost::audio::Stereo;
use testhost::matching::{self, fm, tone};

use crate::command::{error, output, render, words};
use crate::shared_data;

fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}

#[test]
#[ignore = "needs ../shared/data"]
fn partials_match_every_public_note_at_its_key() {
    let (notes, folder) = (shared_data("notes"), tempfile::tempdir().unwrap());
    let patch = folder.path().join("out.cyto");
    for (name, key) in [
        ("flute-A4", 69),
        ("organ-C4", 60),
        ("piano-C4", 60),
        ("soprano-E4", 64),
        ("trumpet-A4", 69),
        ("vibraphone-C6", 84),
    ] {
        let note = notes.join(name).with_extension("wav");
        let report = output(&["evolve", text(&note), "--method", "partials", "-o", text(&patch)]);
        assert!(report.contains(&format!("at key {key} ")), "{report}");
        let target = matching::trimmed(&Stereo::read(&note).unwrap());
        let options = format!("--note {key} --length {} --tail 0 --rate 44100 --preset", target.length_s());
        assert!(
            matching::error(&target, &render(&[words(&options), vec![text(&patch)]].concat())) < 0.12,
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_public_wav_file_is_read_or_refused_as_too_short() {
    let (files, folder) = (shared_data("wav"), tempfile::tempdir().unwrap());
    let patch = folder.path().join("out.cyto");
    let paths: Vec<_> = fs::read_dir(files)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| text(path).ends_with(".wav"))
        .collect();
    assert_eq!(paths.len(), 18);
    for path in &paths {
        let args = ["evolve", text(path), "--method", "partials", "-o", text(&patch)];
        let (said, expected) = if text(path).contains("pluck") {
            (output(&args), "at key 60")
        } else {
            (error(&args), "too short")
        };
        assert!(said.contains(expected), "{said}");
    }
}

#[test]
fn evolve_writes_the_patch_the_tree_the_graph_and_the_audio_at_the_pitch_that_it_is_given() {
    let folder = tempfile::tempdir().unwrap();
    let paths =
        ["in.wav", "out.cyto", "tree.txt", "graph.dot", "out.wav"].map(|name| folder.path().join(name));
    let ([sample, patch, tree, graph, audio], target) =
        (paths.each_ref().map(|path| text(path)), fm(440.0, 440.0, 0.5, 0.3, 44_100.0));
    target.write(&paths[0]).unwrap();
    let files = ["evolve", sample, "-o", patch, "--tree", tree, "--graph", graph, "--audio", audio];
    assert!(
        output(&[&files[..], &words("--generations 2 --pitch A3 --blocks 7")].concat())
            .contains("at key 57 (220.0 Hz")
    );
    assert!(fs::read_to_string(graph).unwrap().matches("[label=\"").count() <= 7);
    assert!(
        fs::read_to_string(tree).unwrap().contains("(KOSCIL ")
            && fs::read_to_string(graph).unwrap().contains("-> render;")
    );
    let played = render(&["--note", "57", "--length", "0.3", "--rate", "44100", "--preset", patch]);
    assert!(
        matching::error(&target, &played) < 0.2
            && matching::error(&Stereo::read(&paths[4]).unwrap(), &played) < 0.01
    );
}

#[test]
fn a_bad_sample_or_output_is_named_before_any_search() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["good.wav", "long.wav", "words.wav", "out.cyto", "none/out.cyto"]
        .map(|name| folder.path().join(name));
    let [good, long, not_audio, patch, nowhere] = paths.each_ref().map(|path| text(path));
    fm(440.0, 440.0, 0.5, 0.3, 44_100.0).write(&paths[0]).unwrap();
    tone(20.1, 8000.0, |t| (2000.0 * t).sin()).write(&paths[1]).unwrap();
    fs::write(not_audio, "Dear diary").unwrap();
    for (args, cause) in [
        (vec![long, "-o", patch], "longer than the limit of 20 s"),
        (vec![not_audio, "-o", patch], "not WAV, AIFF"),
        (vec![good, "-o", good], "is an input"),
        (vec![good, "-o", nowhere], "does not exist"),
        (vec![good, "-o", patch, "--tree", patch], "two outputs"),
        (vec![good, good, "-o", patch, "--method", "partials"], "one sample"),
        (vec![good, "-o", patch, "--pitch", "H4"], "a pitch is a note"),
    ] {
        assert!(error(&[&["evolve", "--seconds", "9999"], &args[..]].concat()).contains(cause), "{cause}");
    }
    assert!(!paths[3].exists());
}

#[cfg(unix)]
#[test]
fn an_interrupt_keeps_the_best_so_far() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let folder = tempfile::tempdir().unwrap();
    let [sample, patch] = ["in.wav", "out.cyto"].map(|name| folder.path().join(name));
    fm(440.0, 440.0, 0.5, 0.3, 44_100.0).write(&sample).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_cytophone"));
    let mut search = command
        .args(["evolve", text(&sample), "-o", text(&patch), "--seconds", "9999"])
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut progress = BufReader::new(search.stderr.take().unwrap()).lines();
    assert!(progress.next().unwrap().unwrap().starts_with("generation 1, error"));
    Command::new("sh").args(["-c", &format!("kill -INT {}", search.id())]).status().unwrap();
    assert!(search.wait().unwrap().success());
    assert!(render(&["--note", "69", "--preset", text(&patch)]).between(0.1, 0.2).level_at(440.0) > 0.02);
}
