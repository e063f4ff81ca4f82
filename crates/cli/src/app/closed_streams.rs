//! Makes it an error to use a standard stream that the caller has closed.
//!
//! Before `main`, Rust's runtime opens `/dev/null` in the place of such a stream, so results would
//! vanish with status 0. This runs sooner, and fills the place with something that fails.

use libc::{F_GETFD, O_RDONLY, O_WRONLY, STDIN_FILENO, STDOUT_FILENO};

#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static BEFORE_THE_RUNTIME: extern "C" fn() = fill_closed_streams;

extern "C" fn fill_closed_streams() {
    // Input is opened for writing, and output for reading, so that each fails when it is used.
    // Output is not `/dev/null`, since grep writes nothing at all there.
    let streams = [(STDIN_FILENO, c"/dev/null", O_WRONLY), (STDOUT_FILENO, c"/", O_RDONLY)];
    for (stream, path, access) in streams {
        // SAFETY: `path` is a C string literal, and `F_GETFD` takes no pointer. `open` returns the
        // lowest free descriptor, which the test has just shown to be `stream`.
        unsafe {
            if libc::fcntl(stream, F_GETFD) == -1 {
                libc::open(path.as_ptr(), access);
            }
        }
    }
}
