//! Saved dictionaries: what must keep opening, and what must be refused.

mod cache;
mod files;
mod fixtures;
mod format;
mod refusals;
mod round_trips;
