//! mailsift

pub mod compose;
pub mod eml;
pub mod error;
pub mod limits;
pub mod message;
#[cfg(all(feature = "node", not(test)))]
mod node;
pub mod pace;
