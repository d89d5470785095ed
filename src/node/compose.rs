//! The native half of `BodyCT` and `BranchableCT`.
