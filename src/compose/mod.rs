//! Writes MIME for `BodyCT` and `BranchableCT`.
