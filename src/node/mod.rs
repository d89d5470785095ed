//! The only code that knows Node-API. It converts arguments and results, and holds no mail logic.

mod build;
mod compose;
mod convert;
