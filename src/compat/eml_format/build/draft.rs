//! What the caller of `build` asks for.

use super::address::Address;
use crate::compose::{attachment::Data, header::Header};

#[derive(Debug, Default)]
pub struct Draft<'a> {
    /// Already encoded, though a fold may lack its indent and text may not be ASCII.
    pub headers: Vec<Header>,
    pub from: Vec<Address<'a>>,
    pub to: Vec<Address<'a>>,
    pub cc: Vec<Address<'a>>,
    pub subject: Option<&'a str>,
    /// Seconds since 1970.
    pub date: Option<i64>,
    pub text: &'a str,
    pub html: &'a str,
    pub files: Vec<File<'a>>,
}

#[derive(Debug)]
pub struct File<'a> {
    pub name: Option<&'a str>,
    pub data: Data<'a>,
    /// The types that the caller gave, best first.
    pub types: Vec<&'a str>,
    pub inline: bool,
    pub cid: Option<&'a str>,
}
