use std::fs;
use std::path::{Path, PathBuf};

use testhost::audio::Stereo;
use testhost::matching::{self, fm, tone};

use crate::command::{error, output, render, words};
use crate::shared_data;

fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}

/// What `evolve` says of each file of a public folder, with the file's name.
fn reports(folder: &str) -> Vec<String> {
    let patch = tempfile::tempdir().unwrap();
    let paths = fs::read_dir(shared_data(folder)).unwrap().map(|entry| entry.unwrap().path());
    let sounds = paths.filter(|path| !["md", "txt"].iter().any(|other| text(path).ends_with(other)));
    let report = |path: PathBuf| {
        output(&["evolve", text(&path), "--method", "partials", "-o", text(&patch.path().join("out.cyto"))])
    };
    sounds.map(report).collect()
}

fn figure(report: &str, after: &str) -> f64 {
    report.split(after).nth(1).unwrap().split(' ').next().unwrap().parse().unwrap()
}

#[test]
#[ignore = "needs ../shared/data"]
fn partials_match_every_public_note_at_its_key() {
    let (notes, folder) = (shared_data("notes"), tempfile::tempdir().unwrap());
    let patch = folder.path().join("out.cyto");
    for (name, key, most) in [
        ("flute-A4", 69, 0.0095),
        ("organ-C4", 60, 0.008),
        ("piano-C4", 60, 0.02),
        ("soprano-E4", 64, 0.036),
        ("trumpet-A4", 69, 0.016),
        ("vibraphone-C6", 84, 0.018),
    ] {
        let note = notes.join(name).with_extension("wav");
        let report = output(&["evolve", text(&note), "--method", "partials", "-o", text(&patch)]);
        assert!(report.contains(&format!("at key {key} ")), "{report}");
        let target = matching::trimmed(&Stereo::read(&note).unwrap());
        let options = format!(
            "--note {key} --length {} --tail 0 --rate 44100 --set l1.sample.ending=stop --preset",
            target.length_s()
        );
        let error = matching::error(&target, &render(&[words(&options), vec![text(&patch)]].concat()));
        assert!(error < most, "{name}: {error}");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_public_one_shots_have_a_median_band_error_of_1_5_db_and_none_over_3_5() {
    let mut errors_db: Vec<f64> =
        reports("samples").iter().map(|report| figure(report, "band error ")).collect();
    errors_db.sort_by(f64::total_cmp);
    assert!(errors_db.len() == 16 && errors_db[8] <= 1.5 && errors_db[15] <= 3.5, "{errors_db:?}");
}

#[test]
#[ignore = "needs ../shared/data"]
fn at_most_one_public_note_gets_another_key_than_its_name_says() {
    let named_key = |report: &str| {
        let name = report.split([':', '-']).find(|word| word.starts_with(char::is_uppercase)).unwrap();
        let letter = "C D EF G A B".find(&name[..1]).unwrap() + usize::from(name.contains('s'));
        (12 * (name[name.len() - 1..].parse::<usize>().unwrap() + 1) + letter) as f64
    };
    let all = reports("keys");
    let wrong: Vec<_> = all.iter().filter(|report| figure(report, "at key ") != named_key(report)).collect();
    assert!(all.len() == 27 && wrong.len() <= 1, "{wrong:?}");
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
    let played = render(
        &[words("--note 57 --length 0.3 --rate 44100 --set l1.sample.ending=stop --preset"), vec![patch]]
            .concat(),
    );
    assert!(
        matching::error(&target, &played) < 0.2
            && matching::error(&Stereo::read(&paths[4]).unwrap(), &played) < 0.01
    );
}

#[test]
fn a_bad_sample_or_output_is_named_before_any_search() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["good.wav", "short.wav", "words.wav", "out.cyto", "none/out.cyto"]
        .map(|name| folder.path().join(name));
    let [good, short, not_audio, patch, nowhere] = paths.each_ref().map(|path| text(path));
    fm(440.0, 440.0, 0.5, 0.3, 44_100.0).write(&paths[0]).unwrap();
    tone(0.004, 8000.0, |t| (2000.0 * t).sin()).write(&paths[1]).unwrap();
    fs::write(not_audio, "Dear diary").unwrap();
    for (args, cause) in [
        (vec![short, "-o", patch], "the least is 5 ms"),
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

#[test]
fn a_patchs_circuit_is_varied_or_searched_on_from_with_only_the_parts_that_are_allowed() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["in.wav", "out.cyto", "out-1.cyto", "out-2.cyto"].map(|name| folder.path().join(name));
    let [sample, patch, first, second] = paths.each_ref().map(|path| text(path));
    let report = output(&["evolve", "--from", "Bred Brass", "--variations", "2", "-o", patch]);
    assert!(report.lines().count() == 2 && !paths[1].exists());
    let [one, other] = [first, second].map(|path| render(&["--note", "57", "--preset", path]));
    assert!(one.rms() > 0.01 && one.difference_db(&other) > -50.0);

    fm(440.0, 440.0, 2.0, 0.3, 44_100.0).write(&paths[0]).unwrap();
    let report = output(&[
        "evolve",
        sample,
        "--from",
        first,
        "--allow",
        "KOSCIL,mult",
        "--generations",
        "2",
        "-o",
        patch,
    ]);
    assert!(figure(&report, ": error ") < 0.3, "{report}");
    for (args, cause) in [
        (vec!["--from", "Init"], "Init has no circuit"),
        (vec!["--from", first], "is an input"),
        (vec![sample, "--allow", "filt"], "nothing would sound"),
        (vec![sample, "--allow", "noise", "--method", "partials"], "only --method circuit"),
    ] {
        assert!(error(&[&["evolve", "-o", patch], &args[..]].concat()).contains(cause), "{cause}");
    }
}
