//! What the plugin can ask of the host.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_host::prelude::*;

pub struct Handlers;

#[derive(Default)]
pub struct Requests {
    pub refuses_resizing: AtomicBool,
    /// The size that the editor has asked for, until its window has been given it.
    pub size: Mutex<Option<GuiSize>>,
}

impl HostHandlers for Handlers {
    type Shared<'a> = Requests;
    type MainThread<'a> = ();
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Requests) {
        builder.register::<HostGui>();
    }
}

/// The tests process and call back without being asked.
impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {}
    fn request_process(&self) {}
    fn request_callback(&self) {}
}

impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        if self.refuses_resizing.load(Ordering::Relaxed) {
            return Err(HostError::Message("this window has a fixed size"));
        }
        *self.size.lock().map_err(|_| HostError::Message("a test has failed"))? = Some(size);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {}
}
