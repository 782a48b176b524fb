//! The VST3's editor in a window of the host's on Windows, under the system's own pointer and keyboard.

use std::ptr::{null, null_mut};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use vst3::ComPtr;
use vst3::Steinberg::Vst::{IEditControllerTrait, ViewType};
use vst3::Steinberg::{IPlugView, IPlugViewTrait, ViewRect, kPlatformTypeHWND};
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;

use super::{Vst3Host, check, pointer};

/// It has no frame, and lies at the top left of the screen.
pub struct EditorWindow {
    parent: HWND,
    view: ComPtr<IPlugView>,
    /// The virtual keys that the host's window has been sent.
    pub keys: Vec<u16>,
}

impl EditorWindow {
    pub fn open(host: &Vst3Host) -> Result<Self> {
        let mut size = ViewRect { left: 0, top: 0, right: 0, bottom: 0 };
        // SAFETY: each call is made as the specifications say. The window is destroyed only after the view has left it.
        unsafe {
            let view = ComPtr::from_raw(host.controller.createView(ViewType::kEditor))
                .context("the plugin has no editor")?;
            check(view.getSize(&mut size))?;
            let (class, style) = (windows_sys::w!("STATIC"), WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN);
            let parent = CreateWindowExW(
                0,
                class,
                null(),
                style,
                0,
                0,
                size.right,
                size.bottom,
                null_mut(),
                null_mut(),
                null_mut(),
                null(),
            );
            ensure!(!parent.is_null(), "there is no screen");
            SetForegroundWindow(parent);
            check(view.setFrame(pointer(&host.handler)))?;
            check(view.attached(parent, kPlatformTypeHWND))?;
            Ok(Self { parent, view, keys: Vec::new() })
        }
    }

    /// Runs the thread's messages, and plays, for a while.
    pub fn serve(&mut self, host: &mut Vst3Host, duration: Duration) -> Result<()> {
        let started = Instant::now();
        while started.elapsed() < duration {
            let mut message = MSG::default();
            // SAFETY: there is room for the message.
            unsafe {
                if PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) == 0 {
                    host.render(0.005, &[])?;
                    std::thread::sleep(Duration::from_millis(5));
                    continue;
                }
                if (message.hwnd, message.message) == (self.parent, WM_KEYDOWN) {
                    self.keys.push(message.wParam as u16);
                }
                TranslateMessage(&message);
                DispatchMessageW(&message);
            }
        }
        Ok(())
    }

    pub fn click(&mut self, host: &mut Vst3Host, [x, y]: [i32; 2]) -> Result<()> {
        // SAFETY: it takes only numbers.
        unsafe { SetCursorPos(x, y) };
        for flags in [MOUSEEVENTF_MOVE, MOUSEEVENTF_LEFTDOWN, MOUSEEVENTF_LEFTUP] {
            // SAFETY: it takes only numbers.
            unsafe { mouse_event(flags, 0, 0, 0, 0) };
            self.serve(host, Duration::from_millis(400))?;
        }
        Ok(())
    }

    pub fn press(&mut self, host: &mut Vst3Host, key: u16) -> Result<()> {
        for flags in [0, KEYEVENTF_KEYUP] {
            // SAFETY: they take only numbers.
            unsafe { keybd_event(key as u8, MapVirtualKeyW(key.into(), MAPVK_VK_TO_VSC) as u8, flags, 0) };
            self.serve(host, Duration::from_millis(200))?;
        }
        Ok(())
    }
}

impl Drop for EditorWindow {
    fn drop(&mut self) {
        // SAFETY: the view is attached, and the window is ours.
        unsafe {
            self.view.removed();
            DestroyWindow(self.parent);
        }
    }
}
