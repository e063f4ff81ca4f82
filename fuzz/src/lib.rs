//! What the fuzz targets of the matchers share: their inputs, and the right answers by brute force.

pub mod oracle;
pub mod search;
