//! Someone else's Rust library, with its own copy of the standard library.

/// Uses the allocator and the unwinder, whose symbols are the ones that clash.
#[unsafe(no_mangle)]
pub extern "C" fn other_library_catches_a_panic() -> bool {
    std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(String::from("oops")))).is_err()
}
