//! Telling the host what the user has changed.

use std::sync::Arc;

use nice_plug::context::gui::GuiContext;

use super::HostParams;
use crate::params::Param;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    Begin(Param),
    /// The parameter has a new value, which the plugin already holds.
    Set(Param),
    End(Param),
    /// Something that is not a parameter has changed, so the project needs saving.
    MarkEdited,
}

pub type GestureSink = Box<dyn FnMut(Gesture) + Send>;

#[expect(unsafe_code, reason = "the framework's typed setter cannot take parameters from a table")]
pub fn to_host(context: GuiContext, params: Arc<HostParams>) -> GestureSink {
    Box::new(move |gesture| {
        let (Gesture::Begin(param) | Gesture::Set(param) | Gesture::End(param)) = gesture else {
            let (setter, marker) = (context.param_setter(), &params.edit_marker);
            setter.begin_set_parameter(marker);
            setter.set_parameter(marker, !marker.value());
            setter.end_set_parameter(marker);
            return;
        };
        let Some(pointer) = params.get(param).map(|param| param.pointer()) else { return };
        // SAFETY: the pointer leads into `params`, which this closure keeps alive.
        unsafe {
            match gesture {
                Gesture::Begin(_) => context.raw_begin_set_parameter(pointer),
                Gesture::Set(_) => {
                    context.raw_set_parameter_normalized(pointer, pointer.unmodulated_normalized_value())
                }
                _ => context.raw_end_set_parameter(pointer),
            }
        }
    })
}
