//! The race's figures: as a file, as tables and as a chart.

pub mod chart;
pub mod results;
pub mod tables;
