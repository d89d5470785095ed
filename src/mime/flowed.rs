//! `format=flowed` text (RFC 3676): a line that ends in a space goes on in the next one of the same quote depth.

use super::text::lines;

/// Joins the lines of each paragraph, and ends lines in LF. `deletes_space` is the parameter `delsp=yes`.
pub fn unwrap(content: &[u8], deletes_space: bool) -> Vec<u8> {
    let mut text = Vec::with_capacity(content.len());
    let mut flowing_depth = None;
    for (number, line) in lines(content).enumerate() {
        let line = line.strip_suffix(b"\n").unwrap_or(line);
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        let depth = line.iter().take_while(|&&byte| byte == b'>').count();
        let words = line[depth..].strip_prefix(b" ").unwrap_or(&line[depth..]);
        if flowing_depth == Some(depth) && words != b"-- " {
            text.truncate(text.len() - usize::from(deletes_space));
            text.extend_from_slice(words);
        } else {
            text.extend((number > 0).then_some(b'\n'));
            text.extend_from_slice(if depth == 0 { words } else { line });
        }
        flowing_depth = (words.ends_with(b" ") && words != b"-- ").then_some(depth);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flowed_lines_are_joined_within_a_quote_depth() {
        assert_eq!(unwrap(b"a \r\nb \r\n> q \r\n> r\r\n From\r\n-- \r\nsig", false), b"a b \n> q r\nFrom\n-- \nsig");
        assert_eq!(unwrap(b"a \nb", true), b"ab");
    }
}
