//! The rules of a message's `<style>` elements, to be written into the elements that they match.
//!
//! A `<style>` would restyle the page around the message, but Outlook keeps its margins and fonts there, and newsletters
//! their colours. Selectors of names, classes, ids and ancestors are read. A rule with any other is skipped.

use std::{collections::HashMap, rc::Rc};

use cssparser::{ParseError, Parser, Token as CssToken};

use super::{
    css::{Declaration, declarations, remainder},
    elements::Element,
};
use crate::html::tokens::{Token, browser_tokens};

/// Rules times elements is quadratic, so rules stop applying once they have taken this many steps, and one for each byte
/// of the HTML. A step is a byte compared or copied.
const FREE_STEPS: usize = 8 << 20;
/// Further selectors are skipped, as each takes far more memory than its few bytes.
const MAX_SELECTORS: usize = 10_000;
const MAX_SELECTOR_BYTES: usize = 256;

/// A selector of one element, such as `p.MsoNormal`.
#[derive(Default)]
struct Compound {
    name: Option<String>,
    id: Option<String>,
    classes: Vec<String>,
    /// It is followed by `>`.
    is_parent: bool,
}

struct Rule<'a> {
    /// Outermost first.
    selector: Vec<Compound>,
    specificity: (usize, usize, usize),
    declarations: Rc<[Declaration<'a>]>,
}

#[derive(Default)]
pub struct StyleSheet<'a> {
    rules: Vec<Rule<'a>>,
    /// Indexes of rules, by an id, class or name that the last compound of their selector asks for.
    by_key: HashMap<Vec<u8>, Vec<usize>>,
    steps_left: usize,
}

impl<'a> StyleSheet<'a> {
    pub fn of(html: &'a str) -> Self {
        let mut sheet = Self { steps_left: FREE_STEPS + html.len(), ..Self::default() };
        let mut applies = false;
        for token in browser_tokens(html) {
            if let (Token::Text(css), true) = (&token, applies) {
                sheet.read_rules(&mut Parser::new(css));
            }
            applies = matches!(token, Token::Tag(tag)
                if tag.name() == b"style" && tag.opens_raw_text() && tag.attribute("media").is_none_or(is_wide_screen));
        }
        sheet
    }

    /// The declarations for an element, weakest first, but for `!important`.
    pub fn matching(&mut self, element: &Element<'_>, ancestors: &[Element<'_>]) -> Vec<Declaration<'a>> {
        let names = element.classes.split_ascii_whitespace().chain([element.id]).map(str::as_bytes);
        let keys = names.filter(|key| !key.is_empty()).chain([&*element.source_name, b"*"]);
        let mut matched = Vec::new();
        for &index in keys.filter_map(|key| self.by_key.get(key)).flatten() {
            if self.steps_left == 0 {
                return Vec::new();
            }
            let (rule, mut steps) = (&self.rules[index], 0);
            if rule.matches(element, ancestors, &mut steps) {
                steps += rule.declarations.iter().map(|it| it.property.len() + it.value.len()).sum::<usize>();
                matched.push((rule.specificity, index));
            }
            self.steps_left = self.steps_left.saturating_sub(steps);
        }
        matched.sort_unstable();
        matched.dedup();
        matched.iter().flat_map(|&(_, index)| self.rules[index].declarations.iter().cloned()).collect()
    }

    /// `cssparser` bounds the recursion.
    fn read_rules(&mut self, parser: &mut Parser<'a>) {
        let mut start = parser.position();
        loop {
            let prelude = parser.slice_from(start);
            match parser.next() {
                Err(_) => return,
                Ok(CssToken::CDO | CssToken::CDC | CssToken::Semicolon) => {}
                Ok(CssToken::CurlyBracketBlock) => {
                    let _ = parser.parse_nested_block(|block| {
                        match Parser::new(prelude).next() {
                            Ok(CssToken::AtKeyword(name)) if name.eq_ignore_ascii_case("media") => {
                                if is_wide_screen(prelude) {
                                    self.read_rules(block);
                                }
                            }
                            _ => self.add_rule(prelude, remainder(block)),
                        }
                        Ok::<_, ParseError<()>>(())
                    });
                }
                Ok(_) => continue,
            }
            start = parser.position();
        }
    }

    fn add_rule(&mut self, selectors: &str, block: &'a str) {
        let declarations: Rc<[_]> = declarations(block).into();
        if declarations.is_empty() {
            return;
        }
        let mut parser = Parser::new(selectors);
        while !parser.is_exhausted() && self.rules.len() < MAX_SELECTORS {
            let text =
                parser.parse_until_after(cssparser::Delimiter::Comma, |one| Ok::<_, ParseError<()>>(remainder(one)));
            let Some(selector) = text.ok().and_then(read_selector) else { continue };
            let Some(last) = selector.last() else { continue };
            let key = last.id.as_deref().or(last.classes.first().map(String::as_str)).or(last.name.as_deref());
            self.by_key.entry(key.unwrap_or("*").into()).or_default().push(self.rules.len());
            let specificity = selector.iter().fold((0, 0, 0), |(ids, classes, names), it| {
                (ids + it.id.iter().len(), classes + it.classes.len(), names + it.name.iter().len())
            });
            self.rules.push(Rule { selector, specificity, declarations: Rc::clone(&declarations) });
        }
    }
}

/// Whether a media query holds for a desktop's screen in light mode.
fn is_wide_screen(query: &str) -> bool {
    let query = query.to_ascii_lowercase();
    query.split(',').any(|one| {
        let mut conditions = one.split('(');
        let medium = conditions.next().unwrap_or_default();
        !["print", "speech", "not "].iter().any(|word| medium.contains(word))
            && conditions.all(|condition| condition.trim_start().starts_with("min-width"))
    })
}

fn read_selector(text: &str) -> Option<Vec<Compound>> {
    let (mut parser, mut selector, mut is_new) = (Parser::new(text), Vec::<Compound>::new(), true);
    parser.skip_whitespace();
    if text.len() - parser.position().byte_index() > MAX_SELECTOR_BYTES {
        return None;
    }
    while let Ok(token) = parser.next_including_whitespace().cloned() {
        if matches!(token, CssToken::WhiteSpace(_) | CssToken::Delim('>')) {
            selector.last_mut()?.is_parent |= token == CssToken::Delim('>');
            is_new = true;
            continue;
        }
        if std::mem::take(&mut is_new) {
            selector.push(Compound::default());
        }
        let compound = selector.last_mut()?;
        match token {
            CssToken::Ident(name) => compound.name = Some(name.to_ascii_lowercase()),
            CssToken::IDHash(id) => compound.id = Some(id.to_string()),
            CssToken::Delim('.') => compound.classes.push(parser.expect_ident().ok()?.to_string()),
            CssToken::Delim('*') => {}
            CssToken::Colon if parser.expect_ident_matching("link").is_ok() => compound.name = Some("a".into()),
            _ => return None,
        }
    }
    Some(selector)
}

impl Rule<'_> {
    /// Takes the nearest ancestor that fits each compound, and does not backtrack.
    fn matches(&self, element: &Element<'_>, ancestors: &[Element<'_>], steps: &mut usize) -> bool {
        let Some((last, outer)) = self.selector.split_last() else { return false };
        let mut ancestors = ancestors.iter().rev();
        last.matches(element, steps)
            && outer.iter().rev().all(|compound| match compound.is_parent {
                true => ancestors.next().is_some_and(|parent| compound.matches(parent, steps)),
                false => ancestors.any(|ancestor| compound.matches(ancestor, steps)),
            })
    }
}

impl Compound {
    fn matches(&self, element: &Element<'_>, steps: &mut usize) -> bool {
        *steps += 1 + self.classes.len() * element.classes.len();
        self.name.as_ref().is_none_or(|name| *name.as_bytes() == *element.source_name)
            && self.id.as_ref().is_none_or(|id| id == element.id)
            && self.classes.iter().all(|class| element.classes.split_ascii_whitespace().any(|other| other == class))
    }
}
