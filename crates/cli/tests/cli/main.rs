//! End-to-end tests of the `pmatch` binary. They share one test binary to keep the build quick.

mod compare;
mod compile;
mod coverage;
mod draw;
mod explain;
mod generate;
mod grep;
mod manual;
mod page;
mod regex;
mod replace;
mod search;
mod sequences;
mod support;
mod transcript;
