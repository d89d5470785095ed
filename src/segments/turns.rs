//! Divides an outline into turns: runs of lines that one author wrote.

use std::ops::Range;

use super::{
    conversation::Conversation,
    heads::{self, Head, HeadKind},
    line::SHORT_LINE,
    outline::Outline,
    shapes::principal_in,
};

/// Deeper quotes count as this deep.
const DEEPEST: usize = 64;

#[derive(Debug)]
pub struct Turn {
    /// Never empty, and without its head.
    pub lines: Range<usize>,
    pub depth: usize,
    /// The index of the head that names its author. An inline reply cuts one quoted message into several turns.
    pub head: Option<usize>,
    /// It is the first of its message.
    pub opens_message: bool,
}

impl Turn {
    /// Whether it is neither marked as a quote nor below the head of one.
    pub fn is_own(&self) -> bool {
        self.depth == 0 && self.head.is_none()
    }
}

pub struct Thread {
    pub heads: Vec<Head>,
    /// For each head, whether its message is set off by quote marks. If not, it runs to the end of what holds it.
    pub is_marked: Vec<bool>,
    pub turns: Vec<Turn>,
}

impl Thread {
    pub fn of(outline: &Outline<'_>, conversation: &Conversation) -> Self {
        let (heads, lines) = (heads::find(outline, conversation), &outline.lines);
        let (mut turns, mut is_marked) = (Vec::<Turn>::new(), Vec::new());
        // By depth, the head of the message that is quoted there.
        let mut open_heads = [None; DEEPEST + 1];
        let (mut start, mut previous_depth) = (0, 0);
        for next_head in 0..=heads.len() {
            let body = start..heads.get(next_head).map_or(lines.len(), |head| head.lines.start);
            let introduced = next_head.checked_sub(1).map(|index| {
                let head = &heads[index];
                let (outer, inner) = (lines[head.lines.start].depth, lines[head.lines.end - 1].depth);
                let is_deeper = |index: usize| lines.get(index).is_some_and(|line| line.depth > inner);
                // A quote may start with a note such as "[snip]", which has no quote mark.
                let precedes_quote = is_deeper(body.start)
                    || (head.kind == HeadKind::Attribution && (body.start..=body.end).any(is_deeper));
                let depth = (inner + usize::from(precedes_quote)).min(DEEPEST);
                is_marked.push(precedes_quote || inner > outer);
                open_heads[depth..].fill(None);
                open_heads[depth] = Some(index);
                depth
            });
            for index in body.clone() {
                let depth = lines[index].depth.min(DEEPEST);
                match turns.last_mut().filter(|turn| index > body.start && turn.depth == depth) {
                    Some(turn) => turn.lines.end += 1,
                    None => {
                        let opens_message =
                            index == 0 || (index == body.start && introduced.is_some()) || depth > previous_depth;
                        turns.push(Turn { lines: index..index + 1, depth, head: open_heads[depth], opens_message });
                    }
                }
                previous_depth = depth;
            }
            start = heads.get(next_head).map_or(lines.len(), |head| head.lines.end);
        }
        Self { heads, is_marked, turns }
    }

    pub fn turn_at(&self, line: usize) -> Option<&Turn> {
        self.turns
            .get(self.turns.partition_point(|turn| turn.lines.end <= line))
            .filter(|turn| turn.lines.contains(&line))
    }

    /// Text in lower case that has the name of whoever wrote the turn, and not that of a mailing list.
    pub fn author_of(&self, turn: &Turn, outline: &Outline<'_>, conversation: &Conversation) -> String {
        let Some(head) = turn.head.map(|head| &self.heads[head]) else {
            return if turn.depth == 0 { conversation.author.clone() } else { String::new() };
        };
        let lines: Vec<_> = head.author.clone().take(3).map(|index| outline.line(index).text()).collect();
        let whole = lines.join(" ");
        let author = principal_in(&whole);
        let author = &author[..author.floor_char_boundary(SHORT_LINE)];
        let author = author.split_once(" via ").map_or(author, |(name, _)| name);
        author.split_once('@').map_or(author, |(name, _)| name).to_owned()
    }
}
