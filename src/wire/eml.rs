//! `toEml`.

use super::{packed::Packed, view::View};
use crate::{
    error::Result,
    formats::eml::to_eml,
    limits::{Budget, Limits},
};

pub struct ToEmlCall;

impl View for ToEmlCall {
    fn limits(&self) -> Limits {
        Limits::default()
    }

    fn answer(&self, input: &[u8], max_effort: usize) -> Result<Packed> {
        Packed::of(to_eml(input, &Budget::new(Limits { max_effort, ..self.limits() }))?)
    }
}
