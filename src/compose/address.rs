//! The entries of an address header.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::{
    field,
    quoted::{is_quoted, quote},
};

/// A name with no address, as a group with no members in the header `header`.
pub fn empty_group(header: &str, name: &str) -> String {
    let phrase = field::phrase(header, name);
    // RFC 2047, 5: white space sets an encoded word off from the colon.
    format!("{phrase}{}:;", if phrase.ends_with("?=") { " " } else { "" })
}

/// `name <email>`, less whichever is empty. `phrase` quotes or encodes the name.
pub fn mailbox(name: &str, email: &str, phrase: impl Fn(&str) -> String) -> String {
    match (name, addr_spec(email).as_str()) {
        ("", "") => String::new(),
        ("", email) => format!("<{email}>"),
        (name, "") => phrase(name),
        (name, email) => format!("{} <{email}>", phrase(name)),
    }
}

/// The address with its domain as the DNS has it (IDNA). Of UTS 46 it does the mapping of case, width and dots, and
/// none of the checks. A domain that it cannot convert stays as it is.
pub fn with_ascii_domain(email: &str) -> Cow<'_, str> {
    const LONGEST_DOMAIN: usize = 4 * 255;
    let convert = || {
        let (local, domain) = email.trim_matches(['<', '>', ' ']).rsplit_once('@')?;
        let domain = Some(domain).filter(|domain| !domain.is_ascii() && domain.len() <= LONGEST_DOMAIN)?;
        let mapped: String = domain.nfkc().flat_map(char::to_lowercase).filter(|&c| c != '\u{ad}').nfc().collect();
        let label = |label: &str| match label.is_ascii() {
            true => Some(label.to_owned()),
            false => punycode::encode(label).ok().map(|encoded| format!("xn--{encoded}")),
        };
        Some(format!("{local}@{}", mapped.split(['.', '。']).map(label).collect::<Option<Vec<_>>>()?.join(".")))
    };
    convert().map_or(Cow::Borrowed(email), Cow::Owned)
}

/// `email` in a form that cannot leave its angle brackets and so add a recipient. No encoding exists for a local
/// part that is not ASCII, so that stays UTF-8, as in RFC 6532.
fn addr_spec(email: &str) -> String {
    const SPECIALS: [char; 10] = ['<', '>', '(', ')', ',', ';', '"', '\\', ' ', '@'];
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
    fn a_domain_becomes_idna() {
        for domain in ["münchen.example", "MU\u{308}NCHEN。ｅxample"] {
            assert_eq!(with_ascii_domain(&format!("Jö@{domain}")), "Jö@xn--mnchen-3ya.example");
        }
    }

    #[test]
    fn an_encoded_group_name_stands_apart_from_its_colon() {
        assert_eq!([empty_group("To", "Bo"), empty_group("To", "ä")], ["\"Bo\":;", "=?UTF-8?B?w6Q=?= :;"]);
    }
}
