//! Wildcards in the paths that the commands are given.

use glob::Pattern;
use napi_derive::napi;

/// Whether `name` fits `pattern`, in which only `*` and `?` are special: `[Gmail]` is a folder's name.
#[napi]
pub fn matches_wildcards(pattern: String, name: String) -> bool {
    Pattern::new(&pattern.replace('[', "[[]")).is_ok_and(|pattern| pattern.matches(&name))
}
