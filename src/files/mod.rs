//! Reading and writing files. Never on the audio thread.

pub mod audio;
pub mod disk;
pub mod factory;
pub mod favourites;
pub mod json;
pub mod library;
pub mod midi;
pub mod patch;
pub mod pattern;
pub mod scala;
pub mod text;
pub mod user_patches;
