//! End-to-end tests of the `pmatch` binary. They share one test binary to keep the build quick.

mod generate;
mod manual;
mod search;
mod support;
mod transcript;
