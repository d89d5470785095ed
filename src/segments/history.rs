//! Decides which lines are the sender's words, which the signature, and which the history.

use std::ops::Range;

use super::{
    answers,
    conversation::Conversation,
    heads::{Head, HeadKind},
    line::{Line, LineKind},
    outline::Outline,
    shapes::{principal_in, split_field},
    signature::Signatures,
    small_print,
    turns::{Thread, Turn},
};

/// With no attribution, so few lines behind `>` may be a list or a citation of the sender's own.
const MOST_CITED_LINES: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Segment {
    Words,
    Signature,
    History,
}

/// What the HTML says about the plain text beside it. Its markup is surer than any wrapped line.
#[derive(Debug, Clone, Copy, Default)]
pub struct Hints {
    /// The line at which the history starts, and after which the sender wrote nothing.
    pub history_start: Option<usize>,
    pub has_answers_inside: bool,
    /// Nothing in it is marked as a quote.
    pub has_no_quote: bool,
}

/// The lines whose segments matter to the caller: those of the sender's own turns, and all others.
#[derive(Clone, Copy)]
struct NeededTurns {
    own: bool,
    quoted: bool,
}

pub struct Segments {
    pub thread: Thread,
    /// One for each line.
    pub of_lines: Vec<Segment>,
    /// The head of the message that this one forwards.
    pub forwarded: Option<Head>,
    /// The sender may have typed into the history, which is therefore kept up to this line.
    pub answered_until: Option<usize>,
    /// Its quote marks are those of a reply, and not of a prompt or a citation.
    pub has_quotes: bool,
}

impl Segments {
    pub fn of(outline: &Outline<'_>, conversation: &Conversation, hints: Hints) -> Self {
        Self::cut(
            outline,
            Thread::of(outline, conversation),
            conversation,
            hints,
            NeededTurns { own: true, quoted: true },
        )
    }

    /// The segments are valid only at `lines`: searches that cannot affect those are skipped.
    pub fn for_lines(outline: &Outline<'_>, conversation: &Conversation, lines: impl Iterator<Item = usize>) -> Self {
        let (thread, mut wanted) = (Thread::of(outline, conversation), NeededTurns { own: false, quoted: false });
        for line in lines {
            let is_own = thread.turn_at(line).is_some_and(Turn::is_own);
            (wanted.own, wanted.quoted) = (wanted.own || is_own, wanted.quoted || !is_own);
        }
        Self::cut(outline, thread, conversation, Hints::default(), wanted)
    }

    fn cut(
        outline: &Outline<'_>,
        thread: Thread,
        conversation: &Conversation,
        hints: Hints,
        wanted: NeededTurns,
    ) -> Self {
        let (cutter, count) = (Cutter { outline, thread: &thread, conversation, hints }, outline.lines.len());
        let forwarded = cutter.forwarded().cloned();
        let is_forward = forwarded.is_some() || (conversation.is_forward && thread.heads.is_empty());
        let has_quotes = !is_forward && (conversation.is_reply || !thread.heads.is_empty());
        let (mut of_lines, mut answered_until) = (vec![Segment::Words; count], None);
        if !outline.is_full() {
            let end = small_print::footer_start(outline, conversation).max(1).min(count);
            of_lines[end..].fill(Segment::Signature);
            let mut own_end = forwarded.as_ref().map_or(end, |head| head.lines.start.min(end));
            if has_quotes {
                (own_end, answered_until) = cutter.mark_history(&mut of_lines[..end], wanted);
            }
            if wanted.own {
                cutter.mark_signatures(&mut of_lines[..own_end]);
            }
        }
        Self { thread, of_lines, forwarded, answered_until, has_quotes }
    }

    /// Whether a line came back from an earlier message.
    pub fn is_quoted(&self, outline: &Outline<'_>, line: usize) -> bool {
        let is_answered = self.answered_until.is_some_and(|end| line < end);
        let is_attributed = || self.thread.turn_at(line).is_some_and(|turn| turn.head.is_some());
        self.of_lines[line] == Segment::History
            || (self.has_quotes && outline.lines[line].depth > 0 && !is_answered && is_attributed())
    }
}

struct Cutter<'a> {
    outline: &'a Outline<'a>,
    thread: &'a Thread,
    conversation: &'a Conversation,
    hints: Hints,
}

impl Cutter<'_> {
    /// The first head, if the message is a forward by its subject, by that head's banner, or by not answering it.
    fn forwarded(&self) -> Option<&Head> {
        let Self { outline, thread, conversation, .. } = self;
        let is_outermost = |head: &&Head| outline.lines[head.lines.start].depth == 0 || head.kind == HeadKind::Forward;
        let first = thread.heads.first()?;
        let is_by_party = || {
            let author =
                first.author.clone().take(3).map(|index| outline.line(index).text()).collect::<Vec<_>>().join(" ");
            let author = split_field(&author).map_or(&*author, |(_, value)| value);
            conversation.names_party(author) || conversation.names_party(principal_in(author))
        };
        // A reply goes to whoever wrote the message, or has its subject behind `Re:`. Anything else was passed on.
        let is_reply = || {
            first.kind == HeadKind::Attribution
                || (conversation.has_reply_prefix && !first.has_other_topic)
                || is_by_party()
        };
        let is_forward = conversation.is_forward && !(conversation.has_doubtful_prefix && is_by_party());
        if is_forward || !is_reply() {
            return Some(first);
        }
        // A reply may quote first, and then forward something else.
        let own = thread.heads.iter().zip(&thread.is_marked).take_while(|(head, is_marked)| {
            head.kind == HeadKind::Forward || **is_marked || outline.lines[head.lines.start].depth > 0
        });
        let opens_quote = |head: &Head| outline.lines[head.lines.start].depth == 0 || std::ptr::eq(head, first);
        own.map(|(head, _)| head).filter(is_outermost).find(|head| head.kind == HeadKind::Forward && opens_quote(head))
    }

    /// Returns where the sender's own turns end, and up to where a history with answers in it is kept.
    fn mark_history(&self, segments: &mut [Segment], wanted: NeededTurns) -> (usize, Option<usize>) {
        let Self { outline, thread, hints, .. } = *self;
        let end = segments.len();
        let is_unmarked = |turn: &&Turn| turn.depth == 0 && turn.head.is_some();
        let unmarked =
            thread.turns.iter().find(is_unmarked).and_then(|turn| turn.head).map(|head| thread.heads[head].lines.start);
        // A head with nothing below it has no turn.
        let bare =
            thread.heads.last().filter(|head| head.lines.end >= end && outline.lines[head.lines.start].depth == 0);
        let mut limit = unmarked.or(bare.map(|head| head.lines.start)).unwrap_or(end).min(end);

        let mut quote = self.trailing_quote(limit);
        // A blockquote of the sender's own may stand right above the history, and the attribution tells the two apart.
        let is_headed = thread.heads.first().is_some_and(|head| head.lines.start == quote.start);
        if let Some(start) = hints.history_start.filter(|&start| start < quote.start && !is_headed) {
            quote = start..if quote.is_empty() { limit } else { quote.end };
        }
        let start = if quote.is_empty() { limit } else { quote.start };
        if start == end {
            return (end, None);
        }
        let Some(answered_until) = wanted.quoted.then(|| self.answered_until(start, end)).flatten() else {
            segments[quote].fill(Segment::History);
            segments[limit..].fill(Segment::History);
            return (limit, None);
        };
        limit = answered_until;
        segments[limit..].fill(Segment::History);
        (start, Some(limit))
    }

    /// The marked quote that ends the lines before `limit`, with its head. Only a sign-off and a signature may follow it.
    fn trailing_quote(&self, limit: usize) -> Range<usize> {
        let Self { outline, thread, conversation, hints } = *self;
        let turns = &thread.turns[..thread.turns.partition_point(|turn| turn.lines.start < limit)];
        let clipped = |turn: &Turn| turn.lines.start..turn.lines.end.min(limit);
        let closing = turns.last().filter(|turn| turn.is_own() && self.is_closing(clipped(turn)));
        let (turns, end) = closing.map_or((turns, limit), |turn| (&turns[..turns.len() - 1], turn.lines.start));
        let last_own = turns.iter().rfind(|turn| turn.is_own() && !self.is_spill(turn));
        let start = last_own.map_or(0, |turn| turn.lines.end).min(end);
        let head = thread.heads.iter().find(|head| (start..end).contains(&head.lines.start));
        let continues_quote = turns.iter().any(|turn| turn.lines.end <= start && turn.head.is_some());
        // What is marked above the first attribution is a citation of the sender's own, such as a log.
        if let Some(head) = head.filter(|head| !continues_quote && outline.lines[head.lines.start].depth == 0) {
            return head.lines.start..end;
        }
        // People also put `>` before a log, a prompt or a passage that they cite.
        let is_own_citation = || {
            let is_introduced = start > 0 && outline.line(start - 1).ends_in_colon();
            let is_prompt = (start..end).all(|index| outline.lines[index].depth == 3);
            let is_cited = outline.lines[start].marks.is_cite.unwrap_or(end - start > MOST_CITED_LINES);
            is_introduced
                || (is_prompt && (!continues_quote || end - start <= 2))
                || hints.has_no_quote
                || !(continues_quote || (conversation.is_reply && is_cited))
        };
        if start == end || (head.is_none() && is_own_citation()) { limit..limit } else { start..end }
    }

    /// Whether the lines are no more than a sign-off, a name and a signature.
    fn is_closing(&self, lines: Range<usize>) -> bool {
        let author = &self.conversation.author;
        let Signatures { first: signature, below_postscript } =
            Signatures::of(self.outline, lines.clone(), author, true);
        let is_answer = lines.start > 0
            && self.outline.text(lines.start - 1).ends_with('?')
            && self.outline.line(lines.start).kind == LineKind::Short;
        let mut said = (lines.start..signature.start).map(|index| self.outline.line(index));
        let is_closing = |line: &Line| {
            matches!(line.kind, LineKind::SignOff | LineKind::Rule | LineKind::Delimiter)
                || line.is_name_in(author)
                || (line.is_ellipsis() && line.words > 0)
                || (line.kind == LineKind::Thanks && lines.len() > 1)
        };
        below_postscript.start == signature.end && !is_answer && said.all(is_closing)
    }

    /// Whether a turn is the end of a quoted line that was wrapped with no quote mark.
    fn is_spill(&self, turn: &Turn) -> bool {
        /// Clients wrap at 72 columns or more, counting the quote marks.
        const WRAP_COLUMN: usize = 70;
        let (outline, Range { start, end }) = (self.outline, turn.lines.clone());
        let is_enclosed = start > 0
            && outline.lines[start - 1].depth > 0
            && outline.lines.get(end).is_some_and(|next| next.depth > 0 && !next.follows_blank);
        if !is_enclosed || end - start > 1 || outline.lines[start].follows_blank {
            return false;
        }
        let (above, text) = (outline.text(start - 1), outline.text(start));
        outline.lines[start - 1].source.len() + text.split(' ').next().map_or(0, str::len) >= WRAP_COLUMN
            && !above.ends_with(['.', '?', '!', ':', ';', ')', '{', '}'])
            && text.starts_with(char::is_lowercase)
            && text.len() < above.len() / 2
    }

    /// Up to where the history that starts at `start` has to stay, if the sender may have typed into it.
    fn answered_until(&self, start: usize, end: usize) -> Option<usize> {
        let Self { outline, thread, conversation, hints } = *self;
        let (above, quoted) = thread.turns.split_at(thread.turns.partition_point(|turn| turn.lines.start < start));
        let said = |turn: &Turn| {
            let lines = turn.lines.start..turn.lines.end.min(start);
            lines.start..Signatures::of(outline, lines, &conversation.author, true).first.start
        };
        let mut own = above.iter().filter(|turn| turn.is_own());
        let Some(letter) = own.clone().next().map(said) else {
            // The HTML may have a picture where the text has nothing.
            return hints.history_start.is_none().then_some(end);
        };
        // An inline reply has its answers between marked quotes, where they are safe.
        let is_inline = own.any(|turn| turn.lines.start > letter.start) || letter.start > 0;
        if is_inline {
            return None;
        }
        // A message that is all quote keeps it.
        if self.says_nothing(letter.clone()) {
            return Some(end);
        }
        // The message that is answered may itself open with a quote.
        let first = quoted.iter().filter(|turn| !turn.is_own()).min_by_key(|turn| turn.depth)?;
        // Where it has quotes with no attribution, it is the sender who set them off.
        let is_interleaved = first.depth == 0
            && quoted.windows(2).take_while(|pair| pair[0].head == first.head || pair[0].head.is_none()).any(|pair| {
                pair[0].depth > 0
                    && pair[1].depth == 0
                    && !pair[1].opens_message
                    && !self.is_spill(&pair[1])
                    && pair[1].lines.start < end
            });
        let is_pointed_to = hints.has_answers_inside || answers::points_below(outline, letter.clone());
        let tagged = answers::last_answer(outline, thread, quoted, first, letter, conversation);
        let last = tagged.or((is_pointed_to || is_interleaved).then_some(first.lines.start))?;
        // The answers may be in any message that the one above them only points to.
        let mut later =
            quoted.iter().filter(|turn| turn.opens_message && turn.depth == first.depth && turn.head != first.head);
        let mut previous = first;
        let next = later.find(|turn| {
            let is_cover = previous.lines.len() < 3 || answers::points_below(outline, previous.lines.clone());
            previous = turn;
            turn.lines.start > last && !is_cover
        });
        Some(next.and_then(|turn| turn.head).map_or(end, |head| thread.heads[head].lines.start.clamp(start, end)))
    }

    /// Whether the letter has at most a greeting and a closing, so that what the sender says must be further down.
    /// A bare "Thanks" is an answer.
    fn says_nothing(&self, letter: Range<usize>) -> bool {
        letter.into_iter().all(|index| {
            let line = self.outline.line(index);
            match line.kind {
                LineKind::Rule | LineKind::Delimiter | LineKind::SignOff | LineKind::Device | LineKind::Caution => true,
                LineKind::Greeting => line.greets() || self.conversation.names_party(line.text()),
                // A label such as "Company Confidential".
                LineKind::SmallPrint => line.words <= 4 && line.is_titled(),
                _ => line.is_name_in(&self.conversation.author),
            }
        })
    }

    /// Marks the signatures at the end of the sender's last turn, and of the one before if only history is between them.
    fn mark_signatures(&self, segments: &mut [Segment]) {
        let Self { outline, thread, conversation, .. } = *self;
        let end = segments.len();
        let own: Vec<_> = thread.turns.iter().filter(|turn| turn.is_own() && turn.lines.start < end).collect();
        let kept: Vec<_> = own.into_iter().filter(|turn| segments[turn.lines.start] == Segment::Words).collect();
        for (count, turn) in kept.iter().enumerate().rev().take(2) {
            let words_end = turn.lines.clone().take_while(|&index| segments.get(index) == Some(&Segment::Words)).last();
            let lines = turn.lines.start..words_end.map_or(turn.lines.start, |last| last + 1);
            let Signatures { first, below_postscript } =
                Signatures::of(outline, lines, &conversation.author, count > 0);
            segments[first].fill(Segment::Signature);
            segments[below_postscript].fill(Segment::Signature);
            if turn.lines.start == 0 || segments[turn.lines.start - 1] != Segment::History {
                break;
            }
        }
    }
}
