//! Tests of what `make` builds, from the outside: C programs, linkers and installed files.
#![cfg(unix)]

#[cfg(target_os = "linux")]
mod binaries;
mod checker;
mod example;
mod harness;
mod install;
mod linking;
mod manual;
mod support;
