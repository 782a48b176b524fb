//! The interfaces of a [`Component`]. Most of their functions are the framework's, passed on unchanged.

use std::sync::atomic::Ordering;

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ChannelContext::{IInfoListener, IInfoListenerTrait};
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComRef};

use super::component::{Component, write_text};
use super::midi_params::{FIRST_PROGRAM_ID, MidiParam, PROGRAM_CHANGE};

impl Class for Component {
    type Interfaces = (
        IComponent,
        IEditController,
        IAudioProcessor,
        IMidiMapping,
        INoteExpressionController,
        IProcessContextRequirements,
        IUnitInfo,
        IInfoListener,
    );
}

macro_rules! forward {
    ($interface:ident; $($name:ident($($argument:ident: $kind:ty),*) -> $result:ty;)*) => {$(
        unsafe fn $name(&self $(, $argument: $kind)*) -> $result {
            // SAFETY: the arguments are the host's own, for this function.
            unsafe { $interface::$name(&self.framework $(, $argument)*) }
        }
    )*};
}

fn is_audio_input(kind: MediaType, direction: BusDirection) -> bool {
    (kind, direction) == (MediaTypes_::kAudio as MediaType, BusDirections_::kInput as BusDirection)
}

impl IPluginBaseTrait for Component {
    forward! { IPluginBaseTrait;
        initialize(context: *mut FUnknown) -> tresult;
    }

    unsafe fn terminate(&self) -> tresult {
        self.handler.connect(None);
        kResultOk
    }
}

impl IComponentTrait for Component {
    forward! { IComponentTrait;
        getControllerClassId(id: *mut TUID) -> tresult;
        setIoMode(mode: IoMode) -> tresult;
        getBusCount(kind: MediaType, direction: BusDirection) -> int32;
        setActive(state: TBool) -> tresult;
        getState(stream: *mut IBStream) -> tresult;
    }

    /// The framework has the sidechain as its main input.
    unsafe fn getBusInfo(
        &self,
        kind: MediaType,
        direction: BusDirection,
        index: int32,
        info: *mut BusInfo,
    ) -> tresult {
        // SAFETY: the host gives room for the answer, which the framework has filled if it succeeds.
        unsafe {
            let result = self.framework.getBusInfo(kind, direction, index, info);
            if result == kResultOk && is_audio_input(kind, direction) {
                (*info).busType = BusTypes_::kAux as BusType;
                write_text(&mut (*info).name, crate::entry::INPUT_NAME);
            }
            result
        }
    }

    /// The sidechain leads to no output.
    unsafe fn getRoutingInfo(&self, input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult {
        // SAFETY: the host gives null or a question, and room for the answer.
        unsafe {
            match input.as_ref() {
                Some(input) if input.mediaType == MediaTypes_::kAudio as MediaType => kResultFalse,
                _ => self.framework.getRoutingInfo(input, output),
            }
        }
    }

    unsafe fn activateBus(
        &self,
        kind: MediaType,
        direction: BusDirection,
        index: int32,
        state: TBool,
    ) -> tresult {
        if index == 0 && is_audio_input(kind, direction) {
            self.is_input_active.store(state != 0, Ordering::Relaxed);
        }
        // SAFETY: it takes no pointer.
        unsafe { self.framework.activateBus(kind, direction, index, state) }
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the stream is ours for this call.
        unsafe { self.load_state(stream) }
    }
}

impl IEditControllerTrait for Component {
    forward! { IEditControllerTrait;
        setComponentState(stream: *mut IBStream) -> tresult;
        setState(stream: *mut IBStream) -> tresult;
        getState(stream: *mut IBStream) -> tresult;
        getParamStringByValue(id: ParamID, value: ParamValue, text: *mut String128) -> tresult;
        getParamValueByString(id: ParamID, text: *mut TChar, value: *mut ParamValue) -> tresult;
        normalizedParamToPlain(id: ParamID, value: ParamValue) -> ParamValue;
        plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
        getParamNormalized(id: ParamID) -> ParamValue;
        createView(name: FIDString) -> *mut IPlugView;
    }

    unsafe fn getParameterCount(&self) -> int32 {
        // SAFETY: it takes no pointer.
        16 + unsafe { self.framework.getParameterCount() }
    }

    unsafe fn getParameterInfo(&self, index: int32, info: *mut ParameterInfo) -> tresult {
        // SAFETY: the host gives room for the answer.
        unsafe { info.as_mut() }.map_or(kInvalidArgument, |info| self.describe_parameter(index, info))
    }

    unsafe fn setParamNormalized(&self, id: ParamID, value: ParamValue) -> tresult {
        let params = &self.instrument.params;
        // A host's echo must not round a value, which would change the patch.
        let is_echo = params.with_host_id(id).is_some_and(|param| params.normalised(param) == value as f32);
        if is_echo || MidiParam::with_id(id).is_some() {
            return kResultOk;
        }
        // SAFETY: it takes no pointer.
        unsafe { self.framework.setParamNormalized(id, value) }
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host gives null or its handler, of which we take a reference of our own.
        self.handler.connect(unsafe { ComRef::from_raw(handler) }.map(|handler| handler.to_com_ptr()));
        kResultOk
    }
}

impl IAudioProcessorTrait for Component {
    forward! { IAudioProcessorTrait;
        getBusArrangement(direction: BusDirection, index: int32, arrangement: *mut SpeakerArrangement) -> tresult;
        canProcessSampleSize(size: int32) -> tresult;
        getLatencySamples() -> uint32;
        setProcessing(state: TBool) -> tresult;
    }

    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: int32,
        outputs: *mut SpeakerArrangement,
        output_count: int32,
    ) -> tresult {
        // A host that does not use the sidechain may leave it out, as in a project that was saved without one.
        let mut stereo = SpeakerArr::kStereo;
        // SAFETY: each list has as many entries as its count says.
        unsafe {
            let is_unused =
                input_count == 0 || input_count == 1 && inputs.as_ref() == Some(&SpeakerArr::kEmpty);
            let (inputs, input_count) = if is_unused { (&raw mut stereo, 1) } else { (inputs, input_count) };
            self.framework.setBusArrangements(inputs, input_count, outputs, output_count)
        }
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the set-up is ours for this call.
        unsafe {
            setup.as_ref().into_iter().for_each(|setup| self.set_up(setup));
            self.framework.setupProcessing(setup)
        }
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // SAFETY: the block is ours for this call.
        unsafe { data.as_ref().map_or(kInvalidArgument, |data| self.process_block(data)) }
    }

    unsafe fn getTailSamples(&self) -> uint32 {
        self.instrument.tail_frames()
    }
}

impl IMidiMappingTrait for Component {
    unsafe fn getMidiControllerAssignment(
        &self,
        bus: int32,
        channel: int16,
        number: CtrlNumber,
        id: *mut ParamID,
    ) -> tresult {
        // SAFETY: the host gives room for the answer.
        unsafe {
            if (bus, number) == (0, PROGRAM_CHANGE.into()) && (0..16).contains(&channel) && !id.is_null() {
                id.write(FIRST_PROGRAM_ID + channel as u32);
                return kResultOk;
            }
            self.framework.getMidiControllerAssignment(bus, channel, number, id)
        }
    }
}

impl INoteExpressionControllerTrait for Component {
    forward! { INoteExpressionControllerTrait;
        getNoteExpressionCount(bus: int32, channel: int16) -> int32;
        getNoteExpressionStringByValue(bus: int32, channel: int16, id: NoteExpressionTypeID, value: NoteExpressionValue, text: *mut String128) -> tresult;
        getNoteExpressionValueByString(bus: int32, channel: int16, id: NoteExpressionTypeID, text: *const TChar, value: *mut NoteExpressionValue) -> tresult;
    }

    /// The framework gives every expression a default of one half, which only pan and tuning have.
    unsafe fn getNoteExpressionInfo(
        &self,
        bus: int32,
        channel: int16,
        index: int32,
        info: *mut NoteExpressionTypeInfo,
    ) -> tresult {
        use NoteExpressionTypeIDs_::{kPanTypeID, kTuningTypeID, kVolumeTypeID};
        // SAFETY: the host gives room for the answer, which the framework has filled if it succeeds.
        unsafe {
            let result = self.framework.getNoteExpressionInfo(bus, channel, index, info);
            if result == kResultOk {
                (*info).valueDesc.defaultValue = match (*info).typeId as NoteExpressionTypeIDs {
                    kVolumeTypeID => 0.25,
                    kPanTypeID | kTuningTypeID => 0.5,
                    _ => 0.0,
                };
            }
            result
        }
    }
}

impl IProcessContextRequirementsTrait for Component {
    forward! { IProcessContextRequirementsTrait;
        getProcessContextRequirements() -> uint32;
    }
}

impl IUnitInfoTrait for Component {
    forward! { IUnitInfoTrait;
        getUnitCount() -> int32;
        getUnitInfo(index: int32, info: *mut UnitInfo) -> tresult;
        getProgramListCount() -> int32;
        getProgramListInfo(index: int32, info: *mut ProgramListInfo) -> tresult;
        getProgramName(list: ProgramListID, index: int32, name: *mut String128) -> tresult;
        getProgramInfo(list: ProgramListID, index: int32, attribute: *const std::ffi::c_char, value: *mut String128) -> tresult;
        hasProgramPitchNames(list: ProgramListID, index: int32) -> tresult;
        getProgramPitchName(list: ProgramListID, index: int32, pitch: int16, name: *mut String128) -> tresult;
        getSelectedUnit() -> UnitID;
        selectUnit(unit: UnitID) -> tresult;
        getUnitByBus(kind: MediaType, direction: BusDirection, bus: int32, channel: int32, unit: *mut UnitID) -> tresult;
        setUnitProgramData(list: int32, index: int32, data: *mut IBStream) -> tresult;
    }
}

impl IInfoListenerTrait for Component {
    forward! { IInfoListenerTrait;
        setChannelContextInfos(list: *mut IAttributeList) -> tresult;
    }
}
