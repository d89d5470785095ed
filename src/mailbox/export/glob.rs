//! Patterns for file names, as in a shell: `*`, `?`, `[a-c]` and `[!a-c]`.

/// It goes back only to the last `*`, so no name takes longer than its length times the pattern's.
pub fn matches(pattern: &str, name: &str) -> bool {
    let (pattern, name): (Vec<_>, Vec<_>) = (pattern.chars().collect(), name.chars().collect());
    let (mut pattern, mut name) = (&pattern[..], &name[..]);
    let mut after_star = None;
    loop {
        if let ['*', rest @ ..] = pattern {
            (pattern, after_star) = (rest, Some((rest, name)));
        } else if name.is_empty() {
            return pattern.is_empty();
        } else if let Some(rest) = after_character(pattern, name[0]) {
            (pattern, name) = (rest, &name[1..]);
        } else if let Some((rest, [_, later @ ..])) = after_star {
            (pattern, name, after_star) = (rest, later, Some((rest, later)));
        } else {
            return false;
        }
    }
}

/// The rest of the pattern, if its first element matches `found`.
fn after_character(pattern: &[char], found: char) -> Option<&[char]> {
    let (&first, rest) = pattern.split_first()?;
    let is_negated = matches!(rest, ['!' | '^', ..]);
    let class = &rest[usize::from(is_negated)..];
    // A `]` that comes first is a member, and a `[` that is never closed stands for itself.
    match class.iter().skip(1).position(|&c| c == ']').filter(|_| first == '[') {
        Some(last) => (is_in_class(&class[..=last], found) != is_negated).then(|| &class[last + 2..]),
        None => (first == '?' || first == found).then_some(rest),
    }
}

fn is_in_class(mut class: &[char], found: char) -> bool {
    loop {
        let (range, rest) = match class {
            [low, '-', high, rest @ ..] => (*low..=*high, rest),
            [only, rest @ ..] => (*only..=*only, rest),
            [] => return false,
        };
        if range.contains(&found) {
            return true;
        }
        class = rest;
    }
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
        assert!(matches("[a*", "[a].txt") && !matches(&"*a".repeat(50), &format!("{}b", "a".repeat(500))));
    }
}
