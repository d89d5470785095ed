//! The one-time passcode of an `OTP-Token` header (draft-goto-otp-token).

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use sfv::{Item, Parser};

use crate::mime::headers::unfold;

#[derive(Debug)]
pub struct Otp {
    pub code: String,
    pub origin: String,
}

impl Otp {
    /// `values` are those of all such headers. There must be exactly one, and it must be valid.
    pub fn parse(values: &[String]) -> Option<Self> {
        let [value] = values else { return None };
        let item: Item = Parser::new(&unfold(value.as_bytes())).parse().ok()?;
        let (code, origin) = (item.bare_item.as_string()?.as_str(), item.params.get("origin")?.as_string()?.as_str());
        (!code.is_empty() && is_secure_origin(origin)?)
            .then(|| Self { code: code.to_owned(), origin: origin.to_owned() })
    }
}

/// HTTPS, or HTTP on this machine, and spelled just as a browser would spell it.
fn is_secure_origin(origin: &str) -> Option<bool> {
    let (scheme, authority) = origin.split_once("://")?;
    let host = match authority.rsplit_once(':').filter(|_| !authority.ends_with(']')) {
        Some((host, port)) => {
            let usual = if scheme == "https" { 443 } else { 80 };
            port.parse::<u16>().ok().filter(|&number| number != usual && number.to_string() == port).and(Some(host))?
        }
        None => authority,
    };
    let last_label = host.rsplit('.').next()?;
    let is_number = last_label.bytes().all(|it| it.is_ascii_digit())
        || last_label.strip_prefix("0x").is_some_and(|rest| rest.bytes().all(|it| it.is_ascii_hexdigit()));
    let is_loopback = if let Some(inner) = host.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        IpAddr::from(inner.parse::<Ipv6Addr>().ok().filter(|address| address.to_string() == inner)?).is_loopback()
    } else if is_number {
        host.parse::<Ipv4Addr>().ok()?.is_loopback()
    } else {
        let is_label = |label: &str| {
            !label.is_empty() && label.bytes().all(|it| matches!(it, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_'))
        };
        host.split('.').all(is_label).then_some(last_label == "localhost")?
    };
    Some(scheme == "https" || (scheme == "http" && is_loopback))
}
