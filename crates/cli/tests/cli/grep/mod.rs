//! `pmatch grep`.

mod against_gnu;
