//! Stands between the framework's editor and the host, to say when the window closes, and on X11 to correct
//! how it resizes and closes.

mod link;
mod window_thread;

use std::cell::RefCell;
use std::error::Error;
use std::rc::Rc;
use std::sync::Arc;

use nice_plug::context::PluginApi;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::{
    Editor, EditorHandle, HostCallbacks, HostMethods, Modifiers, ParentWindowHandle, ResizeHint,
    SpawnedEditor, VirtualKeyCode,
};

pub use self::link::Link;
use self::window_thread::WindowThread;

pub struct Embedded<E> {
    pub editor: E,
    pub link: Link,
    pub on_leave: OnLeave,
}

/// Called when the window is hidden, with false, or has closed, with true. The framework tells of neither.
pub type OnLeave = Arc<dyn Fn(bool) + Send + Sync>;

struct Closer(OnLeave);

impl Drop for Closer {
    fn drop(&mut self) {
        self.0(true);
    }
}

pub struct Handle<H> {
    inner: H,
    link: Link,
    api: PluginApi,
}

pub struct Window<W> {
    inner: W,
    host: Option<SharedHost>,
    /// It is dropped after `inner`, whose drop tells the thread to stop.
    _thread: Option<WindowThread>,
    closer: Closer,
}

/// The host's callbacks, shared with the framework. The framework's requests for a size are dropped, since
/// [`Link`] makes them instead.
#[derive(Clone)]
struct SharedHost(Rc<RefCell<Box<dyn HostCallbacks>>>);

impl HostCallbacks for SharedHost {
    fn request_resize(&mut self, _: Size, _: f64) -> Result<(), Box<dyn Error>> {
        Ok(())
    }

    fn destroyed(&mut self) {
        if let Ok(mut host) = self.0.try_borrow_mut() {
            host.destroyed();
        }
    }
}

impl<E: Editor> Editor for Embedded<E> {
    type Handle = Handle<E::Handle>;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        context: GuiContext,
        methods: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let (methods, host) = match methods {
            Some(HostMethods { callbacks, main_thread_caller }) if cfg!(target_os = "linux") => {
                self.link.connect(main_thread_caller);
                let host = SharedHost(Rc::new(RefCell::new(callbacks)));
                let main_thread_caller = Box::new(self.link.clone());
                (Some(HostMethods { callbacks: Box::new(host.clone()), main_thread_caller }), Some(host))
            }
            methods => (methods, None),
        };
        let api = context.plugin_api();
        let spawned = self.editor.spawn(parent, wait_for_parent, fallback_scale_factor, context, methods);
        // The window has been built by now, and has announced its thread.
        let thread = self.link.take_thread();
        spawned.map(|SpawnedEditor { handle, window }| SpawnedEditor {
            handle: Handle { inner: handle, link: self.link.clone(), api },
            window: Window { inner: window, host, _thread: thread, closer: Closer(self.on_leave.clone()) },
        })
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

impl<H: EditorHandle> EditorHandle for Handle<H> {
    type Window = Window<H::Window>;
    type Error = H::Error;

    fn host_main_thread_callback(&self, window: &Self::Window) {
        self.inner.host_main_thread_callback(&window.inner);
        let Some(mut host) = window.host.as_ref().and_then(|host| host.0.try_borrow_mut().ok()) else {
            return;
        };
        let Some((size, scale_factor)) = self.link.take_request() else { return };
        // A VST3 host answers by setting the size. A CLAP host that agrees may leave that to us.
        if host.request_resize(size.into(), scale_factor).is_ok() && self.api == PluginApi::Clap {
            // If this fails, the editor sees that its size has not come, and asks again.
            _ = self.set_size(NativeSize::from_size(size.into(), scale_factor), window);
        }
    }

    fn run_until_closed(window: Self::Window) -> Result<(), Self::Error> {
        H::run_until_closed(window.inner)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Self::Window) -> Result<(), Self::Error> {
        self.inner.set_parent(parent, &window.inner)
    }

    fn show(&self, window: &Self::Window) -> Result<(), Self::Error> {
        self.inner.show(&window.inner)
    }

    fn hide(&self, window: &Self::Window) -> Result<(), Self::Error> {
        window.closer.0(false);
        self.inner.hide(&window.inner)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Self::Window) -> Result<(), Self::Error> {
        self.inner.set_size(size, &window.inner)
    }

    fn adjust_size(&self, size: NativeSize<u32>, window: &Self::Window) -> Option<NativeSize<u32>> {
        self.inner.adjust_size(size, &window.inner)
    }

    fn set_fallback_scale_factor(&self, factor: f64, window: &Self::Window) -> Result<(), Self::Error> {
        self.inner.set_fallback_scale_factor(factor, &window.inner)
    }

    fn on_virtual_key_from_host(&self, key: VirtualKeyCode, is_down: bool, modifiers: Modifiers) -> bool {
        self.inner.on_virtual_key_from_host(key, is_down, modifiers)
    }

    fn state_changed(&self) {
        self.inner.state_changed();
    }

    fn param_value_changed(&self, id: &str, value: f32) {
        self.inner.param_value_changed(id, value);
    }

    fn param_modulation_changed(&self, id: &str, offset: f32) {
        self.inner.param_modulation_changed(id, offset);
    }
}
