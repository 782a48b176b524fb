//! Makes closing the editor wait for the thread that draws it.
//!
//! On X11 the framework gives each window a thread, and closing the window usually returns before that
//! thread has ended. A host that then destroys its own window, or quits, crashes in OpenGL's clean-up.

use std::cell::OnceCell;
use std::error::Error;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::{Editor, HostCallbacks, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};

/// A thread that is stuck in a driver must not freeze the host for good.
const LONGEST_WAIT: Duration = Duration::from_secs(5);

/// A window's thread, by its folder in `/proc`, which is there until the thread has ended.
pub struct WindowThread(PathBuf);

impl WindowThread {
    /// None where windows run on the host's main thread.
    pub fn current() -> Option<Self> {
        cfg!(target_os = "linux").then(|| std::fs::canonicalize("/proc/thread-self").ok().map(Self))?
    }

    fn wait_for_end(&self) {
        let started = Instant::now();
        while self.0.exists() && started.elapsed() < LONGEST_WAIT {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}

/// An editor whose windows wait for their threads as they close.
pub struct Joining<E> {
    pub editor: E,
    /// Each window sends its thread while it is being built, which is before `spawn` returns.
    pub threads: Receiver<WindowThread>,
}

impl<E: Editor> Editor for Joining<E> {
    type Handle = E::Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<E::Handle>, Box<dyn Error>> {
        let thread = Rc::new(OnceCell::new());
        // The standalone has no host, and joins the thread itself.
        let host = host.map(|host| HostMethods {
            callbacks: Box::new(WaitOnDrop { host: host.callbacks, thread: thread.clone() }),
            ..host
        });
        let spawned = self.editor.spawn(parent, wait_for_parent, fallback_scale_factor, context, host);
        thread.get_or_init(|| self.threads.try_iter().last());
        spawned
    }

    fn size(&self) -> NativeSize<u32> {
        self.editor.size()
    }

    fn resize_hint(&self) -> ResizeHint {
        self.editor.resize_hint()
    }

    #[expect(unsafe_code, reason = "the framework's method is unsafe")]
    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: our caller's promise is the one that the inner editor asks for.
        unsafe { self.editor.assume_standalone_in_process() }
    }
}

/// The window owns the host's callbacks, and drops them just after it has told its thread to stop.
struct WaitOnDrop {
    host: Box<dyn HostCallbacks>,
    thread: Rc<OnceCell<Option<WindowThread>>>,
}

impl HostCallbacks for WaitOnDrop {
    fn request_resize(&mut self, size: Size, scale_factor: f64) -> Result<(), Box<dyn Error>> {
        self.host.request_resize(size, scale_factor)
    }

    fn destroyed(&mut self) {
        self.host.destroyed();
    }
}

impl Drop for WaitOnDrop {
    fn drop(&mut self) {
        if let Some(Some(thread)) = self.thread.get() {
            thread.wait_for_end();
        }
    }
}
