//! Where and how the body of a message uses its other parts.
//!
//! [`markup`] and [`plain`] each make one pass over a body, and leave an [`outline`] of its lines. Only the lines near
//! a picture are then read: [`line`] tells what kind each is, and [`surroundings`] what they say about the picture.

mod line;
mod markup;
mod outline;
mod plain;
mod surroundings;
mod targets;
mod usage;

pub use markup::read_html;
pub use plain::read_text;
pub use targets::{Targets, data_key};
pub use usage::{Context, Use};
