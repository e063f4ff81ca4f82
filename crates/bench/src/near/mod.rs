//! What the race of near matches needs: texts with planted typos, brute force, and the peers.

pub mod brute_force;
pub mod case;
pub mod peers;
