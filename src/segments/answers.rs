//! Finds the signs that a sender has typed answers into the quoted history, where no quote mark sets them apart.

use std::{ops::Range, sync::LazyLock};

use regex::bytes::Regex;

use super::{
    conversation::Conversation,
    line::{LineKind, words_of},
    outline::Outline,
    shapes::pattern,
    turns::{Thread, Turn},
    words::BELOW,
};

/// "See my comments below", "answers inline", "in red".
static POINTER: LazyLock<Regex> = LazyLock::new(|| {
    pattern(concat!(
        r"(?-u)\b(comment|answer|repl[yi]|respon[sd]|remark|feedback|notes?\b|thoughts|clarif|input)",
        r".{0,50}\b(in-? ?lined?|below|embedded|interspersed|in (red|blue|green|bold|colou?r)|marked|tagged|prefixed)\b|",
        r"\b(question|update)\w* (are |is )?(in-? ?lined?|below\W*$)|",
        r"\b(see|find|check|look|refer|read)\b.{0,25}\bin-? ?lined?\b|\b(see|look|read|more) (\w+ )?below\W*$|",
        r"\b(in-? ?lined?|below)\b.{0,25}\b(comment|answer|repl[yi]|respon[sd])|^\W*(in-? ?lined?|below)\W*$|",
        r"\b(answer|comment|replie|response)s (are )?in (your )?\w+\W*$|\bsee below\b|under your|dans (ton|votre) (message|mail)|",
        r"unten erg|(?u:下記に回答|下面的回复)|",
        r"siehe unten|(antwort|kommentar|anmerkung).{0,50}(unten|im text|in rot|inline)|",
        r"(ponse|commentaire|remarque|voir).{0,50}(ci-dessous|dans le (texte|corps|mail)|en (rouge|bleu|vert))|",
        r"(respuesta|respondo|comentario|contesto).{0,50}(abajo|entre l|en (rojo|azul|verde))|",
        r"(rispost|rispondo|comment).{0,50}(sotto|di seguito|in (rosso|blu|linea))|",
        r"(respost|respondo|coment).{0,50}(abaixo|em (vermelho|azul))|zie (hieronder|onder)|",
        r"(antwoord|reactie).{0,50}(hieronder|in het rood)|(svar|kommentar|se ).{0,30}(nedan|nedenfor)|",
        r"odpowied.{0,50}poni|(?u:ответ|комментари|см\.).{0,90}(?u:ниже|по тексту)|",
        r"(?u:见下|見下|回复如下|答复如下|红色|インライン|赤字|아래).{0,12}$",
    ))
});

/// A pointer further from the end of the letter is to something in the letter itself.
const POINTER_REACH: usize = 4;
const LONGEST_TAG: usize = 40;

/// Whether the letter in `lines` says that the answers are further down.
pub fn points_below(outline: &Outline<'_>, lines: Range<usize>) -> bool {
    let is_said = |&index: &usize| matches!(outline.line(index).kind, LineKind::Sentence | LineKind::Short);
    let closing = lines.clone().rev().take(32).filter(is_said);
    // With nothing after it in the letter, "below" can only mean the history.
    let last_words =
        closing.clone().map(|index| outline.line(index)).find(|line| !line.is_like_title() || line.has_stop());
    if last_words.is_some_and(|line| BELOW.iter().any(|word| line.text().trim_end_matches(['.', '!']).ends_with(word)))
    {
        return true;
    }
    let is_of_answers = |&index: &usize| ["line", "my "].iter().any(|it| outline.line(index).text().contains(it));
    let opening = lines.clone().take(POINTER_REACH).filter(is_of_answers);
    // "Any comments on the proposal below?" asks for them.
    let is_statement = |index: &usize| !outline.text(*index).ends_with('?') || is_of_answers(index);
    closing.take(POINTER_REACH).chain(opening).filter(is_statement).any(|index| {
        let (line, has_next) = (outline.line(index), index + 1 < lines.end);
        let next =
            if has_next && !outline.lines[index + 1].follows_blank { outline.line(index + 1).text() } else { "" };
        POINTER.is_match(line.text().as_bytes()) || POINTER.is_match(format!("{} {next}", line.text()).as_bytes())
    })
}

/// The last line of `turns` that the sender seems to have typed into them: one with their name or initials before it, or
/// in their colour. `first` is the first turn of the message that is answered. `own` are the sender's lines above the history.
pub fn last_answer(
    outline: &Outline<'_>,
    thread: &Thread,
    turns: &[Turn],
    first: &Turn,
    own: Range<usize>,
    conversation: &Conversation,
) -> Option<usize> {
    let tags = Tags::of(conversation);
    let own_colours: Vec<_> = own
        .take(8)
        .filter(|&it| outline.line(it).kind == LineKind::Sentence)
        .filter_map(|it| colour_of(outline.lines[it].style))
        .collect();
    let mut last = None;
    for turn in turns {
        // What stands below one of the sender's earlier messages, they may have typed then.
        if turn.opens_message && turn.head.is_some() && tags.is_author(&thread.author_of(turn, outline, conversation)) {
            break;
        }
        if turn.depth > first.depth {
            continue;
        }
        let is_answer = |&index: &usize| {
            let text = outline.text(index);
            let has_arrow = ["-->", "->", "=>", "==>", "→"].iter().any(|arrow| text.starts_with(arrow));
            tags.start(text)
                || memchr::memrchr(b'?', text.as_bytes()).is_some_and(|mark| tags.start(&text[mark + 1..]))
                || (has_arrow && turn.depth == 0 && turn.head == first.head && follows_question(outline, index))
        };
        last = turn.lines.clone().rfind(is_answer).or(last);
        if turn.head == first.head {
            last = last.max(last_coloured(outline, turn.lines.clone(), &own_colours));
        }
    }
    last
}

fn follows_question(outline: &Outline<'_>, index: usize) -> bool {
    index > 0 && outline.text(index - 1).ends_with(['?', '？'])
}

/// The last line that stands out from the quoted message: in the sender's colour, in red, or in any below a question.
fn last_coloured(outline: &Outline<'_>, mut lines: Range<usize>, own_colours: &[String]) -> Option<usize> {
    let first = lines.find(|&index| !outline.is_picture(index))?;
    let base = colour_of(outline.lines[first].style);
    lines.filter(|&index| !outline.lines[index].style.is_empty()).rfind(|&index| {
        let Some(colour) = colour_of(outline.lines[index].style).filter(|it| Some(it) != base.as_ref()) else {
            return false;
        };
        let kind = outline.line(index).kind;
        let is_question_coloured = || colour_of(outline.lines[index - 1].style).as_ref() == Some(&colour);
        let is_reply = follows_question(outline, index) && !is_question_coloured();
        // To type into a marked quote takes some effort, so there a colour is mostly that of the quoted author.
        let is_marked = outline.lines[index].depth > 0;
        match kind {
            LineKind::Sentence if own_colours.contains(&colour) => true,
            LineKind::Sentence if !is_marked => is_reply || is_red(&colour),
            LineKind::Sentence | LineKind::Short => is_reply && is_red(&colour),
            _ => false,
        }
    })
}

fn is_red(colour: &str) -> bool {
    let channels: Vec<_> = match colour.strip_prefix('#') {
        Some(hex) => (0..3).filter_map(|at| u8::from_str_radix(hex.get(2 * at..2 * at + 2)?, 16).ok()).collect(),
        None => colour.split(['(', ',', ')']).filter_map(|number| number.parse().ok()).collect(),
    };
    colour == "red" || matches!(channels[..], [170..=255, 0..70, 0..70])
}

/// The colour of text that an element's attributes set, unless it is black.
fn colour_of(attributes: &str) -> Option<String> {
    const LONGEST_STYLE: usize = 1000;
    let style = attributes[..attributes.floor_char_boundary(LONGEST_STYLE)].to_ascii_lowercase();
    let (at, name) = style.match_indices("color").find(|&(at, _)| !style[..at].ends_with(['-', 'g']))?;
    let value =
        style[at + name.len()..].trim_start_matches([':', '=', '"', '\'', ' ']).split([';', '"', '\'']).next()?;
    let value = value.replace(char::is_whitespace, "");
    (!matches!(value.as_str(), "black" | "#000" | "#000000" | "windowtext" | "rgb(0,0,0)" | "inherit")).then_some(value)
}

/// What a sender may put before an answer: `[Ada]`, `Ada:`, `AR>`.
struct Tags<'c> {
    names: Vec<&'c str>,
    initials: Vec<String>,
    address: &'c str,
}

impl<'c> Tags<'c> {
    fn of(conversation: &'c Conversation) -> Self {
        let name = conversation.name.split('(').next().unwrap_or_default();
        // `Roe, Ada` has the given name last.
        let ordered: Vec<_> = name.rsplit(',').flat_map(words_of).filter_map(|word| word.chars().next()).collect();
        let ends = [ordered.first(), ordered.last()].into_iter().flatten();
        let initials = [ordered.iter().collect(), ends.clone().collect(), ends.rev().collect()];
        let names = words_of(&conversation.author).filter(|word| word.len() > 1).collect();
        Self {
            names,
            initials: initials.into_iter().filter(|_| ordered.len() > 1).collect(),
            address: &conversation.address,
        }
    }

    fn is_author(&self, author: &str) -> bool {
        let local = self.address.split('@').next().unwrap_or_default();
        let known = words_of(author).filter(|word| self.names.contains(word)).count();
        known >= self.names.len().clamp(1, 2) || (local.len() > 3 && author.ends_with(local))
    }

    fn start(&self, line: &str) -> bool {
        let line = line.trim_start_matches(['*', '-', '=', '>', '#', ' ', '_']);
        let start = &line[..line.floor_char_boundary(LONGEST_TAG)];
        let is_bracketed = start.starts_with(['[', '<', '(', '{', '【']);
        if !is_bracketed && start.is_ascii() && memchr::memchr2(b':', b'>', start.as_bytes()).is_none() {
            return false;
        }
        let end = if is_bracketed { start.find([']', '>', ')', '}', '】']) } else { start.find([':', '>', '：']) };
        let Some(tag) = end
            .map(|end| start[..end].to_lowercase())
            .filter(|tag| !tag.contains(['@', '/', '<']) || tag.starts_with('<') && !tag.contains(['@', '/']))
        else {
            return false;
        };
        let is_own = |word: &str| self.names.contains(&word) || self.initials.iter().any(|it| it == word);
        // A parent that opens with `Ada:` on a line of its own greets the sender.
        let has_text = is_bracketed || end.is_some_and(|end| line[end..].chars().nth(2).is_some());
        let is_reply_word = |word: &str| matches!(word, "answer" | "ans" | "reply" | "response" | "comment");
        has_text
            && !tag.contains(|c: char| c.is_ascii_digit() || c == '=')
            && words_of(&tag).any(is_own)
            && words_of(&tag).all(|word| is_own(word) || is_reply_word(word) || word.len() == 1)
    }
}
