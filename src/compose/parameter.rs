//! Values with parameters, as in Content-Type and Content-Disposition (RFC 2045 and 2231).

use encodify::hex::PERCENT;

use super::{
    field,
    header::Header,
    lines::{MAX_LINE, SHORT_LINE, unfold},
};
use crate::mime::quoted::{quote, unquote};

/// The length that fits on a line between its indent and a `;`.
const MAX_PARAMETER: usize = SHORT_LINE - 2;

/// Whether `text` can be a type, a parameter's name, or a value without quotes.
pub fn is_token(text: &str) -> bool {
    (1..=127).contains(&text.len())
        && text.bytes().all(|byte| byte.is_ascii_graphic() && !b"()<>@,;:\\\"/[]?=".contains(&byte))
}

/// Whether `value` needs no encoding, and its whole `parameter` fits on a line.
fn is_plain_parameter(parameter: &str, value: &str) -> bool {
    parameter.len() <= MAX_PARAMETER && field::is_plain(value) && value.trim_ascii() == value
}

/// A header value such as `text/plain; charset=utf-8`.
#[derive(Debug, Clone)]
pub struct Parameterized {
    pub value: String,
    /// Each is `name=value` in printable ASCII, as it will be written.
    parameters: Vec<String>,
}

impl Parameterized {
    pub fn new(value: impl Into<String>) -> Self {
        Self { value: value.into(), parameters: Vec::new() }
    }

    /// Parses a Content-Type; `None` if its type is invalid. This keeps the spelling of each valid parameter, which
    /// a parser that decodes would lose, and encodes the others.
    pub fn content_type(text: &str) -> Option<Self> {
        let text = unfold(text);
        let (mut quoted, mut escaped) = (false, false);
        let mut items = text.split(|character| {
            if !std::mem::take(&mut escaped) {
                escaped = quoted && character == '\\';
                quoted ^= character == '"';
            }
            character == ';' && !quoted
        });
        let media_type = items.next()?.split('(').next()?.trim_ascii();
        media_type.split_once('/').filter(|(main, sub)| is_token(main) && is_token(sub))?;
        let mut parsed = Self::new(media_type);
        for (name, value) in items.filter_map(|item| item.split_once('=')) {
            let (name, value) = (name.trim_ascii(), value.trim_ascii());
            if !is_token(name) {
                continue;
            }
            let plain = unquote(value);
            let is_valid = is_token(value) || (field::is_printable(value) && quote(&plain) == value);
            if is_valid && name.len() + value.len() < MAX_LINE - 3 {
                parsed.parameters.push(format!("{name}={value}"));
            } else if !name.contains('*') {
                parsed.add(name, &plain);
            } else if field::is_printable(&plain) && name.len() + 2 * plain.len() < MAX_LINE - 5 {
                parsed.parameters.push(format!("{name}={}", quote(&plain)));
            }
        }
        Some(parsed)
    }

    pub fn is(&self, value: &str) -> bool {
        self.value.eq_ignore_ascii_case(value)
    }

    /// Whether the value starts with `prefix`, ignoring case.
    pub fn starts_with(&self, prefix: &str) -> bool {
        self.value.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
    }

    pub fn get(&self, name: &str) -> Option<String> {
        let mut pairs = self.parameters.iter().filter_map(|parameter| parameter.split_once('='));
        pairs.find(|(other, _)| other.eq_ignore_ascii_case(name)).map(|(_, value)| unquote(value))
    }

    /// Removes `name` in each of its RFC 2231 forms.
    pub fn remove(&mut self, name: &str) {
        self.parameters.retain(|parameter| {
            parameter.split(['=', '*']).next().is_none_or(|other| !other.eq_ignore_ascii_case(name))
        });
    }

    pub fn set_utf8(&mut self) {
        self.remove("charset");
        self.parameters.insert(0, "charset=utf-8".to_owned());
    }

    /// Sets a file's `name`. It is for clients that ignore Content-Disposition, and those know only encoded words and
    /// not RFC 2231.
    pub fn set_name(&mut self, name: &str) {
        self.remove("name");
        let quoted = format!("name={}", quote(name));
        self.parameters.push(if is_plain_parameter(&quoted, name) {
            quoted
        } else {
            format!("name=\"{}\"", field::encoded_words(" name=\"\";".len(), name).replace(' ', "\n "))
        });
    }

    pub fn set_boundary(&mut self, boundary: &str) {
        self.remove("boundary");
        self.parameters.push(format!("boundary={}", quote(boundary)));
    }

    /// Adds `value` in quotes if it is short and plain, and else as RFC 2231 says, in as many sections as it needs.
    pub fn add(&mut self, name: &str, value: &str) {
        let quoted = format!("{name}={}", quote(value));
        if is_plain_parameter(&quoted, value) {
            return self.parameters.push(quoted);
        }
        let whole = format!("{name}*=UTF-8''{}", PERCENT.encode(value));
        if whole.len() <= MAX_PARAMETER {
            return self.parameters.push(whole);
        }
        let mut section = format!("{name}*0*=UTF-8''");
        let (mut count, mut buffer) = (1, [0; 4]);
        // A section ends between characters, because some readers decode each one alone.
        for (offset, character) in value.char_indices() {
            let bytes = character.encode_utf8(&mut buffer).as_bytes();
            if offset > 0 && section.len() + PERCENT.encoded_len(bytes) > MAX_PARAMETER {
                self.parameters.push(std::mem::replace(&mut section, format!("{name}*{count}*=")));
                count += 1;
            }
            PERCENT.encode_append(bytes, &mut section);
        }
        self.parameters.push(section);
    }

    /// Folds between parameters only, and keeps a column free for a `;` after each.
    pub fn into_header(self, name: &str) -> Header {
        self.fold(name, SHORT_LINE - 1)
    }

    /// As [`Self::into_header`], but the last parameter, which no `;` follows, may fill its line.
    pub fn into_tight_header(self, name: &str) -> Header {
        self.fold(name, SHORT_LINE)
    }

    fn fold(self, name: &str, last_width: usize) -> Header {
        let mut out = self.value;
        let mut column = name.len() + 2 + out.len();
        for (index, parameter) in self.parameters.iter().enumerate() {
            let width = if index + 1 == self.parameters.len() { last_width } else { SHORT_LINE - 1 };
            let fits = column + 2 + parameter.len() <= width;
            column = parameter.len() + if fits { column + 2 } else { 1 };
            out.extend([if fits { "; " } else { ";\n " }, parameter]);
        }
        Header::new(name, out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rewritten(text: &str) -> Option<String> {
        Parameterized::content_type(text).map(|parsed| parsed.into_header("Content-Type").value)
    }

    #[test]
    fn valid_parameters_keep_their_spelling() {
        let value = r#"Text/Plain; Charset=utf-8; a="x;\"y"; n*0*=UTF-8''%41"#;
        assert_eq!(rewritten(value).unwrap(), value);
    }

    #[test]
    fn other_parameters_are_repaired() {
        assert_eq!(
            rewritten("a/b;\r\nname=\"ä\"; x=1 2;;y=\"open").unwrap(),
            "a/b; name*=UTF-8''%C3%A4; x=\"1 2\"; y=\"open\""
        );
        assert_eq!(rewritten("text/plain\r\nBcc: x"), None);
        assert_eq!(rewritten("pdf"), None);
    }
}
