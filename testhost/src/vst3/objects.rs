//! The objects that a VST3 host lends to a plugin.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::sync::Mutex;

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

#[derive(Default)]
pub struct Stream {
    pub bytes: RefCell<Vec<u8>>,
    place: Cell<usize>,
}

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, wanted: int32, count: *mut int32) -> tresult {
        let bytes = &self.bytes.borrow()[self.place.get()..];
        let length = bytes.len().min(wanted as usize);
        self.place.set(self.place.get() + length);
        // SAFETY: the plugin gives room for as many bytes as it wants, and for their count.
        unsafe {
            buffer.copy_from(bytes.as_ptr().cast(), length);
            count.write(length as i32);
        }
        kResultOk
    }

    unsafe fn write(&self, buffer: *mut c_void, length: int32, count: *mut int32) -> tresult {
        // SAFETY: the plugin gives that many bytes, and room for their count.
        unsafe {
            self.bytes
                .borrow_mut()
                .extend_from_slice(std::slice::from_raw_parts(buffer.cast(), length as usize));
            count.write(length);
        }
        kResultOk
    }

    unsafe fn seek(&self, offset: int64, mode: int32, result: *mut int64) -> tresult {
        let origin = [0, self.place.get(), self.bytes.borrow().len()][mode as usize];
        self.place.set(origin.saturating_add_signed(offset as isize));
        // SAFETY: it is null or has room for the answer.
        unsafe { self.tell(result) }
    }

    unsafe fn tell(&self, result: *mut int64) -> tresult {
        // SAFETY: it is null or has room for the answer.
        unsafe { result.as_mut() }.into_iter().for_each(|result| *result = self.place.get() as i64);
        kResultOk
    }
}

#[derive(Default)]
pub struct Events(pub RefCell<Vec<Event>>);

impl Class for Events {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Events {
    unsafe fn getEventCount(&self) -> int32 {
        self.0.borrow().len() as i32
    }

    unsafe fn getEvent(&self, index: int32, event: *mut Event) -> tresult {
        // SAFETY: the plugin gives room for the answer.
        unsafe { event.write(self.0.borrow()[index as usize]) };
        kResultOk
    }

    unsafe fn addEvent(&self, event: *mut Event) -> tresult {
        // SAFETY: the plugin gives an event.
        self.0.borrow_mut().push(unsafe { *event });
        kResultOk
    }
}

/// One parameter's frames and values in a block.
pub struct Queue {
    pub id: ParamID,
    pub points: RefCell<Vec<(i32, f64)>>,
}

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id
    }

    unsafe fn getPointCount(&self) -> int32 {
        self.points.borrow().len() as i32
    }

    unsafe fn getPoint(&self, index: int32, frame: *mut int32, value: *mut ParamValue) -> tresult {
        // SAFETY: the plugin gives room for both answers.
        unsafe { (*frame, *value) = self.points.borrow()[index as usize] };
        kResultOk
    }

    unsafe fn addPoint(&self, frame: int32, value: ParamValue, _: *mut int32) -> tresult {
        self.points.borrow_mut().push((frame, value));
        kResultOk
    }
}

/// The queues, in order of their IDs, which is not the order in which their values came.
#[derive(Default)]
pub struct Changes(pub RefCell<Vec<ComWrapper<Queue>>>);

impl Changes {
    pub fn queue(&self, id: ParamID) -> ComWrapper<Queue> {
        let mut queues = self.0.borrow_mut();
        let place = queues.binary_search_by_key(&id, |queue| queue.id).unwrap_or_else(|place| {
            queues.insert(place, ComWrapper::new(Queue { id, points: RefCell::default() }));
            place
        });
        queues[place].clone()
    }
}

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> int32 {
        self.0.borrow().len() as i32
    }

    unsafe fn getParameterData(&self, index: int32) -> *mut IParamValueQueue {
        super::pointer(&self.0.borrow()[index as usize])
    }

    unsafe fn addParameterData(&self, id: *const ParamID, _: *mut int32) -> *mut IParamValueQueue {
        // SAFETY: the plugin gives an ID.
        super::pointer(&self.queue(unsafe { *id }))
    }
}

/// What the plugin and its editor have asked of the host.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Call {
    Begin(ParamID),
    Set(ParamID, f64),
    End(ParamID),
    Restart(i32),
    Dirty,
    Resize(i32, i32),
}

#[derive(Default)]
pub struct Handler(pub Mutex<Vec<Call>>);

impl Handler {
    fn note(&self, call: Call) -> tresult {
        self.0.lock().map_or(kResultFalse, |mut calls| {
            calls.push(call);
            kResultOk
        })
    }
}

impl Class for Handler {
    type Interfaces = (IComponentHandler, IComponentHandler2, IPlugFrame);
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.note(Call::Begin(id))
    }

    unsafe fn performEdit(&self, id: ParamID, value: ParamValue) -> tresult {
        self.note(Call::Set(id, value))
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.note(Call::End(id))
    }

    unsafe fn restartComponent(&self, flags: int32) -> tresult {
        self.note(Call::Restart(flags))
    }
}

impl IComponentHandler2Trait for Handler {
    unsafe fn setDirty(&self, _: TBool) -> tresult {
        self.note(Call::Dirty)
    }

    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        kNotImplemented
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        kNotImplemented
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        kNotImplemented
    }
}

impl IPlugFrameTrait for Handler {
    unsafe fn resizeView(&self, _: *mut IPlugView, size: *mut ViewRect) -> tresult {
        // SAFETY: the plugin gives a rectangle.
        let size = unsafe { *size };
        self.note(Call::Resize(size.right - size.left, size.bottom - size.top))
    }
}
