//! Every reader refuses an oversized file without taking it in.

#![cfg(target_os = "linux")]

use std::process::Command;

#[test]
fn a_file_of_8_gib_or_an_endless_one_is_refused_within_256_mib_of_memory() {
    let folder = tempfile::tempdir().unwrap();
    let huge = folder.path().join("huge");
    std::fs::File::create(&huge).unwrap().set_len(8 << 30).unwrap();
    for (options, cause) in [
        ("render --note 60 --preset", "limit of 16 MiB"),
        ("render --midi", "limit of 16 MiB"),
        ("render --note 60 --pattern", "limit of 1 MiB"),
        ("render --note 60 --scl", "limit of 1 MiB"),
        ("render --note 60 --kbm", "limit of 1 MiB"),
        ("evolve", "not WAV"),
    ] {
        for path in [huge.as_path(), "/dev/zero".as_ref()] {
            let mut shell = Command::new("sh");
            shell.args([
                "-c",
                &format!("ulimit -v 262144; exec \"$0\" {options} \"$1\" -o out"),
                env!("CARGO_BIN_EXE_cytophone"),
            ]);
            let output = shell.arg(path).current_dir(folder.path()).output().unwrap();
            let said = String::from_utf8_lossy(&output.stderr);
            assert!(
                output.status.code() == Some(1) && (said.contains(cause) || said.contains("not a file")),
                "{options}: {said}"
            );
        }
    }
}
