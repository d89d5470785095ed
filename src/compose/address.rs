//! The entries of an address header.

use idna::uts46::{AsciiDenyList, DnsLength, Hyphens, Uts46};

use super::{checks::excerpt, field};
use crate::{
    error::{ErrorCode, Result},
    mime::{
        is_invisible,
        quoted::{is_quoted, quote},
    },
};

/// These end an address or change its meaning, unless they are in quotes.
const SPECIALS: [char; 10] = ['<', '>', '(', ')', ',', ';', '"', '\\', ' ', '@'];

/// A name with no address, as a group with no members in the header `header`.
pub fn empty_group(header: &str, name: &str) -> String {
    let phrase = field::phrase(header, name);
    // RFC 2047, 5: white space sets an encoded word off from the colon.
    format!("{phrase}{}:;", if phrase.ends_with("?=") { " " } else { "" })
}

/// `name <email>`, or whichever of the two is not empty. `phrase` quotes or encodes the name.
pub fn mailbox(name: &str, email: &str, phrase: impl Fn(&str) -> String) -> String {
    match (name, addr_spec(email).as_str()) {
        ("", "") => String::new(),
        ("", email) => format!("<{email}>"),
        (name, "") => phrase(name),
        (name, email) => format!("{} <{email}>", phrase(name)),
    }
}

/// The address with its domain in ASCII, by UTS 46, and without the invisible marks that come along when one is pasted.
/// An invalid domain is an error, because a repaired one could be somebody else's.
pub fn with_ascii_domain(email: &str) -> Result<String> {
    let is_padding = |c: char| c.is_whitespace() || is_invisible(c) || matches!(c, '<' | '>');
    let Some((local, domain)) = email.trim_matches(is_padding).rsplit_once('@') else { return Ok(email.to_owned()) };
    // An ASCII domain keeps its spelling, and may be a literal such as `[192.0.2.1]`.
    let ascii = if domain.is_ascii() {
        (!domain.contains(SPECIALS) && !domain.contains(char::is_control)).then_some(domain.into())
    } else {
        Uts46::new()
            .to_ascii(domain.as_bytes(), AsciiDenyList::STD3, Hyphens::Allow, DnsLength::VerifyAllowRootDot)
            .ok()
    };
    let invalid = || ErrorCode::MimeDomain.error(format!("The address {} has an invalid domain", excerpt(email)));
    Ok(format!("{}@{}", local.replace(is_invisible, ""), ascii.ok_or_else(invalid)?))
}

/// `email` in a form that cannot leave its angle brackets and so add a recipient. No encoding exists for a local
/// part that is not ASCII, so that stays UTF-8, as in RFC 6532.
pub fn addr_spec(email: &str) -> String {
    let email = email.replace(char::is_control, "");
    let email = email.trim_matches(['<', '>', ' ']);
    let Some((local, domain)) = email.rsplit_once('@') else { return email.replace(['<', '>', '"', '(', ','], "") };
    let domain = domain.replace(SPECIALS, "");
    if (local.contains(SPECIALS) || local.contains(':')) && !is_quoted(local) {
        format!("{}@{domain}", quote(local))
    } else {
        format!("{local}@{domain}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_cannot_add_a_recipient() {
        assert_eq!(mailbox("A", "a>, <b@x\r\n", quote), "\"A\" <\"a>, <b\"@x>");
    }

    #[test]
    fn a_domain_follows_uts_46() {
        for (given, written) in [
            ("Jö@münchen.example", "Jö@xn--mnchen-3ya.example"),
            ("a@MU\u{308}NCHEN。ｅxample", "a@xn--mnchen-3ya.example"),
            ("a@faß.example", "a@xn--fa-hia.example"),
            ("\u{feff}a\u{200b}b@exam\u{2060}ple\u{200b}.com\u{a0}", "ab@example.com"),
            ("a@Example.COM", "a@Example.COM"),
            ("a@[IPv6:::1]", "a@[IPv6:::1]"),
        ] {
            assert_eq!(with_ascii_domain(given).unwrap(), written);
        }
    }

    #[test]
    fn an_invalid_domain_is_refused() {
        let long = "ä".repeat(5000);
        for domain in
            ["a\u{200d}b.com", "a，b.com", "a＠b.com", "a\u{fffd}.com", "ä..com", "a(b.com", "a\0b.com", &long]
        {
            assert_eq!(
                with_ascii_domain(&format!("a@{domain}")).unwrap_err().code(),
                ErrorCode::MimeDomain,
                "{domain}"
            );
        }
    }

    #[test]
    fn an_encoded_group_name_stands_apart_from_its_colon() {
        assert_eq!([empty_group("To", "Bo"), empty_group("To", "ä")], ["\"Bo\":;", "=?UTF-8?B?w6Q=?= :;"]);
    }
}
