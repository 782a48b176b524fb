//! A spectrogram as a PNG file.

use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use anyhow::Result;
use testhost::audio::Stereo;
use testhost::spectrogram::levels_db;

const WIDTH: usize = 480;
const HEIGHT: usize = 200;
/// The levels that are black and white, in dBFS.
const RANGE_DB: (f64, f64) = (-90.0, -12.0);
const COLOURS: [[f64; 3]; 5] = [
    [8.0, 10.0, 14.0],
    [34.0, 30.0, 92.0],
    [20.0, 140.0, 130.0],
    [240.0, 180.0, 60.0],
    [255.0, 255.0, 240.0],
];

/// 256 steps through `COLOURS`.
fn palette() -> Vec<u8> {
    let colour = |shade: u8| {
        let place = f64::from(shade) / 256.0 * (COLOURS.len() - 1) as f64;
        let (from, to) = (COLOURS[place as usize], COLOURS[place as usize + 1]);
        [0, 1, 2].map(|channel| (from[channel] + place.fract() * (to[channel] - from[channel])) as u8)
    };
    (0..=255).flat_map(colour).collect()
}

/// Time runs to the right, and pitch upwards from 30 Hz to 20 kHz.
pub fn write_spectrogram(audio: &Stereo, path: &Path) -> Result<()> {
    let rows = levels_db(audio, WIDTH, HEIGHT, (30.0, 20_000.0));
    let shade = |level_db: &f64| (255.0 * (level_db - RANGE_DB.0) / (RANGE_DB.1 - RANGE_DB.0)) as u8;
    let pixels: Vec<u8> = rows.iter().rev().flatten().map(shade).collect();
    let mut encoder = png::Encoder::new(BufWriter::new(File::create(path)?), WIDTH as u32, HEIGHT as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette());
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    Ok(writer.finish()?)
}
