//! Random sequences of calls to the C library, each checked against a model.
//!
//! The functions and structs are declared here afresh, as a C program's own headers would.
#![no_main]

mod course;
mod course_model;
mod list;
mod matcher;
mod pmatch_h;

use arbitrary::Arbitrary;
use pattern_matching as _;

#[derive(Arbitrary, Debug)]
enum Call<'a> {
    List(list::Call),
    Course(course::Call<'a>),
    Matcher(matcher::Call<'a>),
}

libfuzzer_sys::fuzz_target!(|calls: Vec<Call>| {
    let mut lists = list::Lists::new();
    let mut course = course::Course::new();
    let mut matcher = matcher::Slot::new();
    for call in calls {
        match call {
            Call::List(call) => lists.call(call),
            Call::Course(call) => course.call(call),
            Call::Matcher(call) => matcher.call(call),
        }
    }
});

/// Checks the rule of the course's functions: 0, or -1 with `errno` set.
#[track_caller]
fn expect(succeeds: bool, call: impl FnOnce() -> std::ffi::c_int) {
    errno::set_errno(errno::Errno(0));
    assert_eq!(call(), if succeeds { 0 } else { -1 });
    assert!(succeeds || errno::errno().0 != 0, "a failure left errno at 0");
}
