//! Patterns for file names, as in a shell: `*`, `?`, `[a-c]` and `[!a-c]`.

use glob::Pattern;

/// Whether `pattern` matches the whole of `name`.
pub fn matches(pattern: &str, name: &str) -> bool {
    Pattern::new(&from_shell_syntax(pattern)).map_or(pattern == name, |pattern| pattern.matches(name))
}

/// Rewrites what a shell accepts and the `glob` crate does not: `[^a]`, `**`, and a `[` that is never closed.
fn from_shell_syntax(pattern: &str) -> String {
    let (closed, unclosed) = pattern.split_at(pattern.rfind(']').unwrap_or(0));
    let mut characters: Vec<char> = (closed.replace("[^", "[!") + &unclosed.replace('[', "[[]")).chars().collect();
    characters.dedup_by(|next, previous| (*previous, *next) == ('*', '*'));
    characters.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_matches_the_whole_name() {
        for pattern in ["*", "terms*", "*.pdf", "t*s*2*f", "terms ?.pdf", "terms [0-9].pdf", "[!a-s]*", "*.pdf**"] {
            assert!(matches(pattern, "terms 2.pdf"), "{pattern}");
        }
        for pattern in ["", "terms", "*.pd", "?terms*", "terms [!2].pdf", "[", "[]"] {
            assert!(!matches(pattern, "terms 2.pdf"), "{pattern}");
        }
        assert!(matches("m?rz [äö][^a].*", "märz öb.pdf") && !matches("[^a]", "a"));
        assert!(matches("[a*", "[a].txt") && !matches(&"*a".repeat(50), &format!("{}b", "a".repeat(500))));
    }
}
