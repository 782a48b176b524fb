//! `cargo xtask audition`: each factory patch plays its phrase, into a page of players and spectrograms.

mod page;
mod picture;

use std::fs;
use std::path::{Path, absolute};
use std::process::Command;

use anyhow::{Context, Result, anyhow, ensure};
use testhost::{Host, Plugin, phrases};

use self::page::Entry;
use crate::install::remove;
use crate::shell::output;
use crate::{built_plugin, bundle, presets, target_dir};

/// The patches that have any of `words` in their name or tags, or all if there is none, in the browser's order.
fn entries(words: &[&str]) -> Result<Vec<Entry>> {
    let command = target_dir().join("release").join("cytophone");
    let names = output(Command::new(command).arg("presets")).context("cannot list the patches")?;
    let mut entries = Vec::new();
    for name in names.lines() {
        let entry = Entry { name: name.to_owned(), patch: serde_json::from_str(&presets::text_of(name)?)? };
        let text = format!("{name} {}", entry.tags()).to_lowercase();
        if words.is_empty() || words.iter().any(|word| text.contains(&word.to_lowercase())) {
            entries.push(entry);
        }
    }
    ensure!(!entries.is_empty(), "no patch has {} in its name or tags", words.join(" or "));
    Ok(entries)
}

fn render(plugin: &Plugin, entries: &[Entry], folder: &Path) -> Result<()> {
    let mut host = Host::new(plugin, 44_100.0)?;
    host.set_offline(true)?;
    for entry in entries {
        let audio =
            phrases::play(&mut host, &entry.patch).with_context(|| format!("cannot play {}", entry.name))?;
        audio.write(&folder.join(format!("{}.wav", entry.stem())))?;
        picture::write_spectrogram(&audio, &folder.join(format!("{}.png", entry.stem())))?;
    }
    Ok(())
}

/// Replaces `folder`, with the bundle that has been built.
pub fn write(folder: &Path, words: &[&str]) -> Result<()> {
    let (plugin, entries) = (built_plugin()?, entries(words)?);
    remove(folder)?;
    fs::create_dir_all(folder)?;
    eprintln!("Playing {} patches", entries.len());
    let share = entries.len().div_ceil(std::thread::available_parallelism()?.get());
    std::thread::scope(|scope| {
        let threads: Vec<_> =
            entries.chunks(share).map(|entries| scope.spawn(|| render(&plugin, entries, folder))).collect();
        threads.into_iter().try_for_each(|thread| thread.join().map_err(|_| anyhow!("a thread panicked"))?)
    })?;
    Ok(fs::write(folder.join("index.html"), page::html(&entries)?)?)
}

pub fn run(words: &[&str]) -> Result<()> {
    bundle()?;
    let folder = absolute(target_dir().join("audition"))?;
    write(&folder, words)?;
    println!("\nOpen {} in a browser.", folder.join("index.html").display());
    Ok(())
}
