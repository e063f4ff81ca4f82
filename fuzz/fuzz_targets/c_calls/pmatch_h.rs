//! The declarations of `pmatch.h` that the target calls.

use std::ffi::{c_int, c_void};

pub const OK: c_int = 0;
pub const ERROR_ARGUMENT: c_int = 1;
pub const ERROR_FLAGS: c_int = 2;
pub const ERROR_EMPTY_PATTERN: c_int = 3;
pub const ERROR_INVALID_UTF8: c_int = 4;
pub const ERROR_WRITE: c_int = 9;

#[repr(C)]
pub struct Match {
    pub pattern: usize,
    pub start: u64,
    pub end: u64,
}

pub type Handle = *mut c_void;
type Callback = unsafe extern "C" fn(*const Match, Handle) -> c_int;
type Write = unsafe extern "C" fn(*const u8, usize, Handle) -> c_int;
type Strings = *const *const u8;

#[rustfmt::skip]
unsafe extern "C" {
    pub fn pmatch_new(_: Strings, _: *const usize, _: usize, flags: u32, _: *mut Handle) -> c_int;
    pub fn pmatch_scan(_: Handle, _: *const u8, _: usize, _: Callback, _: Handle) -> c_int;
    pub fn pmatch_count(_: Handle, _: *const u8, _: usize, _: *mut u64) -> c_int;
    pub fn pmatch_memory(_: Handle) -> usize;
    pub fn pmatch_free(_: Handle);

    pub fn pmatch_stream_new(_: Handle, _: *mut Handle) -> c_int;
    pub fn pmatch_stream_feed(_: Handle, _: *const u8, _: usize, _: Callback, _: Handle) -> c_int;
    pub fn pmatch_stream_finish(_: Handle, _: Callback, _: Handle) -> c_int;
    pub fn pmatch_stream_free(_: Handle);

    pub fn pmatch_replacer_new(
        patterns: Strings, _: *const usize, _: usize,
        replacements: Strings, _: *const usize, _: usize,
        flags: u32, _: *mut Handle,
    ) -> c_int;
    pub fn pmatch_replace(_: Handle, _: *const u8, _: usize, _: *mut *mut u8, _: *mut usize) -> c_int;
    pub fn pmatch_replacer_free(_: Handle);

    pub fn pmatch_replace_stream_new(_: Handle, _: *mut Handle) -> c_int;
    pub fn pmatch_replace_stream_feed(_: Handle, _: *const u8, _: usize, _: Write, _: Handle) -> c_int;
    pub fn pmatch_replace_stream_finish(_: Handle, _: Write, _: Handle) -> c_int;
    pub fn pmatch_replace_stream_free(_: Handle);
}
