//! What the plugin tells a VST3 host on its main thread.

use std::sync::{Arc, Mutex, PoisonError};

use nice_plug::wrapper::vst3::vst3::ComPtr;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::kResultOk;

use crate::host::{Gesture, HostParams, News, host_id, state};

pub struct Handler {
    params: Arc<HostParams>,
    host: Mutex<Option<ComPtr<IComponentHandler>>>,
}

impl Handler {
    pub fn new(params: Arc<HostParams>) -> Self {
        Self { params, host: Mutex::new(None) }
    }

    pub fn connect(&self, host: Option<ComPtr<IComponentHandler>>) {
        *self.host.lock().unwrap_or_else(PoisonError::into_inner) = host;
    }

    /// Empties the outbox. No lock is held meanwhile, since the host calls back.
    pub fn tell_host(&self) {
        let Some(host) = self.host.lock().unwrap_or_else(PoisonError::into_inner).clone() else { return };
        let (params, outbox) = (&self.params, &self.params.outbox);
        let flag = |news, flag| if outbox.take(news) { flag } else { 0 };
        // SAFETY: we hold a reference to the host's handler, and pass it only numbers.
        unsafe {
            outbox.collect_gestures(|gesture| {
                match gesture {
                    Gesture::Begin(param) => host.beginEdit(params.host_id_of(param)),
                    Gesture::Set(param) => {
                        host.performEdit(params.host_id_of(param), params.normalised(param).into())
                    }
                    Gesture::End(param) => host.endEdit(params.host_id_of(param)),
                    Gesture::BeginEdit | Gesture::MarkEdited | Gesture::Load => kResultOk,
                };
                true
            });
            let flags = flag(News::Values, RestartFlags_::kParamValuesChanged)
                | flag(News::Names, RestartFlags_::kParamTitlesChanged);
            if flags != 0 {
                host.restartComponent(flags);
            }
            let mark_dirty =
                || host.cast::<IComponentHandler2>().is_some_and(|host| host.setDirty(1) == kResultOk);
            if outbox.take(News::Edited) && !mark_dirty() {
                let id = host_id(state::EDIT_MARKER);
                host.beginEdit(id);
                host.performEdit(id, params.flip_edit_marker());
                host.endEdit(id);
            }
        }
    }
}
