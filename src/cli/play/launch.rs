//! Opens the standalone as it was left, saves it as it changes, and starts it again for other devices.
//!
//! The framework opens its devices once in a process, so others take a new process.

use std::process::Command;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use crate::files::{factory, library};
use crate::host::{HostParams, Instrument};
use crate::patch::Patch;
use crate::standalone::Standalone;
use crate::standalone::devices::{Backend, Devices};
use crate::standalone::saved_state::{SavedState, Settings};

const SAVE_EVERY: Duration = Duration::from_secs(2);
const ADVICE: &str = "`cytophone play --list-devices` shows those that there are. Or use --backend jack, or --backend dummy to open the editor without sound";
/// The environment variable that holds a [`Handover`].
const HANDOVER: &str = "CYTOPHONE_HANDOVER";

/// What the command line asks for. The rest is as it was left.
pub struct Launch<F> {
    pub patch: Option<Patch>,
    pub bpm: Option<f64>,
    /// Changes the saved devices, for this run.
    pub devices: F,
}

/// What one process tells the next.
#[derive(Serialize, Deserialize)]
enum Handover {
    /// The user has chosen `new` devices in place of `old` ones.
    Chosen {
        new: Devices,
        old: Devices,
    },
    Failed {
        fallback: Devices,
        fault: String,
    },
}

pub fn run(launch: Launch<impl FnOnce(Devices) -> Devices>) -> Result<()> {
    let (saved_state, mut faults) =
        (library::user_folder().map(|user_folder| SavedState { user_folder }), Vec::new());
    let mut note_fault = |error: anyhow::Error| faults.push(format!("{error:#}"));
    let saved =
        saved_state.as_ref().and_then(|own| own.settings().map_err(&mut note_fault).ok()).unwrap_or_default();
    let left = || saved_state.as_ref()?.patch().map_err(&mut note_fault).ok().flatten();
    let patch = launch.patch.clone().or_else(left).unwrap_or_else(factory::init);

    let mut settings = saved.clone();
    let (devices, fallback) = match std::env::var(HANDOVER)
        .ok()
        .and_then(|text| serde_json::from_str(&text).ok())
    {
        Some(Handover::Chosen { new, old }) => {
            settings.devices = new.clone();
            (new, Some(old))
        }
        Some(Handover::Failed { fallback, fault }) => {
            faults.push(format!(
                    "The devices that you chose did not open: {fault}. Settings shows those that are in use instead."
                ));
            (fallback, None)
        }
        None => {
            // Devices that the command line names must work. Saved ones may have been unplugged.
            let devices = (launch.devices)(saved.devices.clone());
            let may_fall_back = devices == saved.devices && devices != Devices::default();
            (devices, may_fall_back.then(Devices::default))
        }
    };
    let standalone = Arc::new(Standalone::new(devices));
    faults.into_iter().for_each(|fault| standalone.report(fault));
    let instrument = Instrument::new(&patch);
    instrument.params.load_project(&patch, &settings.setup);
    instrument.params.set_window(settings.window);

    let bpm = launch.bpm.unwrap_or(settings.bpm);
    let mut saver = Saver {
        saved_state,
        saved,
        settings,
        patch: instrument.params.patch(),
        is_from_command_line: launch.patch.is_some(),
    };
    let played = std::thread::scope(|scope| {
        let (_is_open, closing) = mpsc::channel::<()>();
        let (saver, params, standalone) = (&mut saver, &instrument.params, &standalone);
        scope.spawn(move || {
            while closing.recv_timeout(SAVE_EVERY) == Err(mpsc::RecvTimeoutError::Timeout) {
                saver.save(params, standalone);
            }
        });
        play(instrument.clone(), standalone.clone(), bpm, fallback.is_none())
    });
    match (played, fallback) {
        (Err(error), Some(fallback)) => start_again(
            std::env::args_os().skip(1),
            &Handover::Failed { fallback, fault: format!("{error:#}") },
        ),
        (Err(error), None) => Err(error),
        (Ok(()), _) => {
            saver.save(&instrument.params, &standalone);
            let Some(new) = standalone.next_devices() else { return Ok(()) };
            let tempo = format!("--bpm={}", standalone.chosen_bpm().unwrap_or(bpm));
            start_again(
                ["play".into(), tempo.into()],
                &Handover::Chosen { new, old: standalone.devices.clone() },
            )
        }
    }
}

/// Returns when the window has closed.
fn play(instrument: Arc<Instrument>, standalone: Arc<Standalone>, bpm: f64, is_last_try: bool) -> Result<()> {
    let devices = match standalone.devices.options() {
        Err(error) if is_last_try && standalone.devices.backend == Backend::System => {
            bail!("{error:#}. {ADVICE}")
        }
        devices => devices?,
    };
    let options = [vec!["cytophone".to_owned(), format!("--tempo={bpm}")], devices].concat();
    let has_display = !cfg!(target_os = "linux") || std::env::var_os("DISPLAY").is_some();
    ensure!(has_display, "there is no X11 display for the editor. `cytophone render` needs none");
    ensure!(
        crate::plugin::run_standalone(instrument, standalone, options),
        "the instrument could not start; the lines above say why"
    );
    Ok(())
}

fn start_again(arguments: impl IntoIterator<Item = std::ffi::OsString>, handover: &Handover) -> Result<()> {
    let mut command = Command::new(std::env::current_exe()?);
    command.args(arguments).env(HANDOVER, serde_json::to_string(handover)?);
    #[cfg(unix)]
    let started = Err(std::os::unix::process::CommandExt::exec(&mut command));
    #[cfg(not(unix))]
    let started = command.spawn().map(drop);
    started.context("cannot start again with other devices")
}

struct Saver {
    /// `None` if the system has no folder for it, or once saving has failed.
    saved_state: Option<SavedState>,
    /// The settings as the file has them, and as they are to be.
    saved: Settings,
    settings: Settings,
    patch: Patch,
    /// While this holds, the file still has the patch that was left before.
    is_from_command_line: bool,
}

impl Saver {
    fn save(&mut self, params: &HostParams, standalone: &Standalone) {
        if let Err(error) = self.save_changes(params, standalone) {
            standalone.report(format!("The standalone will not reopen as it is now: {error:#}"));
            self.saved_state = None;
        }
    }

    fn save_changes(&mut self, params: &HostParams, standalone: &Standalone) -> Result<()> {
        let Some(saved_state) = &self.saved_state else { return Ok(()) };
        let patch = params.patch();
        if patch != self.patch || standalone.next_devices().is_some() {
            if std::mem::take(&mut self.is_from_command_line)
                && let Some(path) = saved_state.rescue_patch()?
            {
                eprintln!("The last patch had unsaved edits. It is now {}", path.display());
            }
            saved_state.save_patch(&patch)?;
            self.patch = patch;
        }
        self.settings.bpm = standalone.chosen_bpm().unwrap_or(self.settings.bpm);
        (self.settings.window, self.settings.setup) = (params.window(), params.setup.read());
        if self.settings != self.saved {
            saved_state.save_settings(&self.settings)?;
            self.saved = self.settings.clone();
        }
        Ok(())
    }
}
