//! The entries of an address header.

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

/// `email` in a form that cannot leave its angle brackets and so add a recipient. No encoding exists for an address
/// that is not ASCII, so that stays UTF-8, as in RFC 6532.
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
    fn an_encoded_group_name_stands_apart_from_its_colon() {
        assert_eq!([empty_group("To", "Bo"), empty_group("To", "ä")], ["\"Bo\":;", "=?UTF-8?B?w6Q=?= :;"]);
    }
}
