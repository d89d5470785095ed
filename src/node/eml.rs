//! `parse`, `read`, `unpack` and their helpers.
