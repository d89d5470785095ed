//! The rules of a message's `<style>` elements, to be written into the elements that they match.
//!
//! A `<style>` would restyle the page around the message, but Outlook keeps its margins and fonts there, and newsletters
//! their colours. Selectors of names, classes, ids and ancestors are read. A rule with any other is not
//! applied, but as it may show an element, it keeps the other rules from hiding that element.

use std::{
    collections::{HashMap, HashSet},
    rc::Rc,
};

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
    /// It is not known whether the rule applies, and `selector` matches every element that it might apply to.
    is_uncertain: bool,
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
        let mut applies = Some(false);
        for token in browser_tokens(html) {
            if let (Token::Text(css), Some(true) | None) = (&token, applies) {
                sheet.read_rules(&mut Parser::new(css), applies.is_none());
            }
            applies = match token {
                Token::Tag(tag) if tag.name() == b"style" && tag.opens_raw_text() => {
                    tag.attribute("media").map_or(Some(true), is_wide_screen)
                }
                _ => Some(false),
            };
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
        let declarations = |is_uncertain| {
            let rules = matched.iter().map(|&(_, index)| &self.rules[index]);
            rules.filter(move |rule| rule.is_uncertain == is_uncertain).flat_map(|rule| rule.declarations.iter())
        };
        let contested: HashSet<_> = declarations(true).map(|it| &it.property).collect();
        let has_unread_rules = self.rules.len() >= MAX_SELECTORS;
        let may_be_undone = |it: &Declaration<'_>| has_unread_rules || contested.contains(&it.property);
        declarations(false).filter(|it| !(may_be_undone(it) && it.hides() == Some(true))).cloned().collect()
    }

    /// `is_uncertain` inside a condition that may or may not hold. `cssparser` bounds the recursion.
    fn read_rules(&mut self, parser: &mut Parser<'a>, is_uncertain: bool) {
        let mut start = parser.position();
        loop {
            match parser.next() {
                Err(_) => return,
                Ok(CssToken::CDO | CssToken::CDC | CssToken::Semicolon) => {}
                Ok(CssToken::CurlyBracketBlock) => {
                    let prelude = parser.slice_from(start).trim_end_matches('{');
                    let _ = parser.parse_nested_block(|block| {
                        if let Ok(CssToken::AtKeyword(name)) = Parser::new(prelude).next() {
                            let holds = match &*name.to_ascii_lowercase() {
                                "media" => is_wide_screen(prelude),
                                "supports" | "layer" | "container" | "scope" => None,
                                _ => Some(false),
                            };
                            if holds != Some(false) {
                                self.read_rules(block, is_uncertain || holds.is_none());
                            }
                        } else {
                            self.add_rule(prelude, remainder(block), is_uncertain);
                        }
                        Ok::<_, ParseError<()>>(())
                    });
                }
                Ok(_) => continue,
            }
            start = parser.position();
        }
    }

    fn add_rule(&mut self, selectors: &str, block: &'a str, is_uncertain: bool) {
        let all: Rc<[_]> = declarations(block).into();
        let showing: Rc<[_]> = all.iter().filter(|it| it.hides() == Some(false)).cloned().collect();
        let mut parser = Parser::new(selectors);
        while !parser.is_exhausted() && self.rules.len() < MAX_SELECTORS {
            let text =
                parser.parse_until_after(cssparser::Delimiter::Comma, |one| Ok::<_, ParseError<()>>(remainder(one)));
            let Ok(text) = text else { continue };
            let exact = read_selector(text);
            let is_uncertain = is_uncertain || exact.is_none();
            let declarations = if is_uncertain { &showing } else { &all };
            let selector = exact.unwrap_or_else(|| Vec::from_iter(read_subject(text)));
            let Some(last) = selector.last().filter(|_| !declarations.is_empty()) else { continue };
            let key = last.id.as_deref().or(last.classes.first().map(String::as_str)).or(last.name.as_deref());
            self.by_key.entry(key.unwrap_or("*").into()).or_default().push(self.rules.len());
            let specificity = selector.iter().fold((0, 0, 0), |(ids, classes, names), it| {
                (ids + it.id.iter().len(), classes + it.classes.len(), names + it.name.iter().len())
            });
            self.rules.push(Rule { selector, specificity, declarations: Rc::clone(declarations), is_uncertain });
        }
    }
}

/// Whether a media query holds for a desktop's screen in light mode. `None` if that is not known.
fn is_wide_screen(query: &str) -> Option<bool> {
    let holds = |one: &str| {
        let mut conditions = one.split('(').map(str::trim_start);
        let medium = conditions.next().unwrap_or_default();
        let is_other_medium = ["print", "speech"].iter().any(|word| medium.contains(word));
        let is_other_screen =
            |it: &str| it.starts_with("max-width") || it.starts_with("max-device-width") || it.contains("dark");
        if medium.contains("not ") {
            None
        } else if is_other_medium || conditions.clone().any(is_other_screen) {
            Some(false)
        } else {
            conditions.all(|condition| condition.starts_with("min-width")).then_some(true)
        }
    };
    let answers: Vec<_> = query.to_ascii_lowercase().split(',').map(holds).collect();
    [Some(true), None].into_iter().find(|answer| answers.contains(answer)).unwrap_or(Some(false))
}

/// The name, id and a class that any selector asks of the element that it styles. `None` for a pseudo-element.
fn read_subject(text: &str) -> Option<Compound> {
    let (mut parser, mut subject, mut is_new) = (Parser::new(text), Compound::default(), true);
    while let Ok(token) = parser.next_including_whitespace().cloned() {
        if matches!(token, CssToken::WhiteSpace(_) | CssToken::Delim('>' | '+' | '~')) {
            is_new = true;
            continue;
        }
        if std::mem::take(&mut is_new) {
            subject = Compound::default();
        }
        match token {
            CssToken::Ident(name) => subject.name = Some(name.to_ascii_lowercase()),
            CssToken::IDHash(id) => subject.id = Some(id.to_string()),
            CssToken::Delim('.') => subject.classes = vec![parser.expect_ident().ok()?.to_string()],
            CssToken::Colon => match parser.next().ok()? {
                CssToken::Colon => return None,
                CssToken::Ident(name) if matches!(&*name.to_ascii_lowercase(), "before" | "after") => return None,
                _ => {}
            },
            _ => {}
        }
    }
    Some(subject)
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
