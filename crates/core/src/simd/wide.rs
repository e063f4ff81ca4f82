//! What only vectors of 64 bytes do quickly.

use super::lanes::Lanes;

/// Their [`look_up`](Lanes::look_up) goes by seven bits, so one table serves all of ASCII.
///
/// # Safety
/// Every method needs the processor to have the implementation's instruction set.
pub(crate) trait WideLanes: Lanes {
    unsafe fn from_bytes(bytes: &[u8; 64]) -> Self;
    unsafe fn to_bytes(self) -> [u8; 64];

    /// Goes by the low six bits of each byte.
    unsafe fn look_up_six_bits(self, table: &[u8; 64]) -> Self;

    /// Takes the lanes of `other` whose bit is set in `mask`.
    unsafe fn blend(self, mask: u64, other: Self) -> Self;
}
