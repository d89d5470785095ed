//! Reads outwards from each picture, to tell the running text of a letter from its head and its signature.

use std::ops::Range;

use super::{
    conversation::Conversation,
    history::{Segment, Segments},
    line::{Line, LineKind},
    outline::Outline,
    signature::Signatures,
    targets::{Targets, UseId},
    turns::Turn,
    usage::Surroundings,
};
use crate::{
    error::Result,
    limits::{Budget, Work},
};

/// How many lines above and below a picture can say something about it.
const REACH: usize = 24;
/// Pictures share their lines, so looking around one is work beyond that of the HTML: as much as parsing so many bytes.
const EFFORT_OF_LOOKING: usize = 256;
/// A signature may have one sentence in it, such as a slogan. So many are running text.
const SENTENCES_OF_TEXT: usize = 2;
/// A logo belongs to the contact details that follow it within so many lines.
const LINES_TO_CONTACT: usize = 6;
/// A name and a title.
const FEWEST_SHORT_LINES: usize = 2;
/// This many pictures with no text between them are a row.
const SHORTEST_ROW: usize = 3;

/// A picture that is a part of the message.
pub struct Spot {
    pub use_id: UseId,
    /// Its index in the outline.
    pub line: usize,
    /// How many pictures stand between it and the text above.
    pub pictures_before: usize,
}

/// Completes the use of each spot. `follows_text` if the body goes on from an earlier part.
pub fn describe_all(
    outline: &Outline<'_>,
    spots: &[Spot],
    conversation: &Conversation,
    follows_text: bool,
    budget: &Budget,
    targets: &mut Targets<'_>,
) -> Result<()> {
    if spots.is_empty() {
        return Ok(());
    }
    let segments = Segments::for_lines(outline, conversation, spots.iter().map(|spot| spot.line));
    let turn_of = |spot: &Spot| segments.thread.turn_at(spot.line);
    for in_turn in
        spots.chunk_by(|left, right| turn_of(left).map(|it| it.lines.start) == turn_of(right).map(|it| it.lines.start))
    {
        // A picture in a head is an avatar or an icon.
        let Some(turn) = turn_of(&in_turn[0]) else { continue };
        budget.spend(Work::Parse, EFFORT_OF_LOOKING * (1 + in_turn.len()))?;
        let author = segments.thread.author_of(turn, outline, conversation);
        let signatures = match turn.is_own() {
            true => Default::default(),
            false => Signatures::of(outline, turn.lines.clone(), &author, !turn.opens_message),
        };
        let is_row = |left: &Spot, right: &Spot| {
            right.line - left.line < REACH && (left.line..right.line).all(|it| outline.is_picture(it))
        };
        for row in in_turn.chunk_by(is_row) {
            let mut around = Surroundings::default();
            let precedes_text = look_down(outline, row[row.len() - 1].line..turn.lines.end, &author, &mut around);
            look_up(outline, turn, row[0].line, &author, follows_text && turn.lines.start == 0, &mut around);
            around.heads_message &= precedes_text;
            let in_row = row.iter().any(|spot| spot.pictures_before + 1 >= SHORTEST_ROW);
            for spot in row {
                let found = targets.use_at(spot.use_id);
                // People type into the block that their client marked. What stands above their sign-off is the letter.
                let is_letter = around.precedes_sign_off && !around.follows_sign_off;
                found.in_marked_signature = (found.in_marked_signature || around.follows_signature_mark) && !is_letter;
                found.in_signature =
                    segments.of_lines[spot.line] == Segment::Signature || signatures.contains(spot.line);
                (found.in_quote, found.is_quoted) = (!turn.is_own(), segments.is_quoted(outline, spot.line));
                found.in_row = in_row;
                // A colon introduces one picture only.
                found.around =
                    Surroundings { is_introduced: around.is_introduced && spot.pictures_before == 0, ..around };
            }
        }
    }
    Ok(())
}

/// The lines of the turn that stand above `end`, nearest first.
fn lines_above<'o>(outline: &'o Outline<'_>, turn: &Turn, end: usize, around: &mut Surroundings) -> Vec<&'o Line> {
    let (mut lines, mut sentences, mut is_marked) =
        (Vec::<&Line>::with_capacity(REACH), 0, outline.lines[end].marks.starts_signature);
    for index in (end.saturating_sub(REACH).max(turn.lines.start)..end).rev() {
        let line = outline.line(index);
        if line.kind == LineKind::Postscript
            || line.greets()
            || (line.kind == LineKind::Sentence && line.ends_in_colon())
        {
            lines.push(line);
            break;
        }
        is_marked |= outline.lines[index].marks.starts_signature && line.kind != LineKind::Delimiter;
        lines.extend((line.kind != LineKind::Blank).then_some(line));
        sentences += usize::from(line.kind == LineKind::Sentence);
        if sentences == SENTENCES_OF_TEXT {
            break;
        }
    }
    around.follows_signature_mark = is_marked;
    lines
}

fn look_up(
    outline: &Outline<'_>,
    turn: &Turn,
    end: usize,
    author: &str,
    follows_text: bool,
    around: &mut Surroundings,
) {
    let lines = lines_above(outline, turn, end, around);
    let Some(nearest) = lines.first() else {
        around.heads_message = turn.opens_message && !follows_text;
        return;
    };
    let is_text = matches!(nearest.kind, LineKind::Sentence | LineKind::Short | LineKind::Postscript);
    around.is_introduced = nearest.ends_in_colon() && is_text;
    around.follows_sentence = nearest.kind == LineKind::Sentence;
    around.adjoins_small_print = nearest.kind == LineKind::SmallPrint;
    let is_short = |line: &&&Line| line.kind == LineKind::Contact || line.is_like_title();
    let ends_letter = !around.precedes_sentence && !around.precedes_sign_off;
    around.follows_short_lines = ends_letter && lines.iter().take_while(is_short).count() >= FEWEST_SHORT_LINES;

    let said_before = |index: usize| follows_text || lines[index + 1..].iter().any(|it| it.kind != LineKind::Greeting);
    let mut sentences = 0;
    for (index, line) in lines.iter().enumerate() {
        // "Thanks" with a sentence after it signs nothing off.
        let opens_text = index > 0 && lines[index - 1].kind == LineKind::Sentence;
        match line.kind {
            LineKind::Postscript => break,
            // What a sentence introduces is no signature.
            LineKind::Sentence if line.ends_in_colon() => break,
            LineKind::Sentence => sentences += 1,
            LineKind::SignOff if !opens_text => around.follows_sign_off = true,
            LineKind::Thanks | LineKind::Delimiter
                if !opens_text && !around.precedes_sign_off && said_before(index) =>
            {
                around.follows_sign_off = true
            }
            LineKind::Contact if sentences == 0 && !around.is_introduced => around.follows_contact = true,
            _ if sentences == 0 && line.is_name_in(author) && said_before(index) => around.follows_name = true,
            _ => {}
        }
    }
}

/// Also tells whether the picture's message has any text below it.
fn look_down(outline: &Outline<'_>, below: Range<usize>, author: &str, around: &mut Surroundings) -> bool {
    let in_signature = outline.lines[below.start].marks.in_signature;
    // A signature that the client marks ends the letter.
    let is_same_block = |&index: &usize| {
        let marks = outline.lines[index].marks;
        (!marks.starts_signature || outline.line(index).kind == LineKind::Delimiter)
            && (in_signature || !marks.in_signature)
    };
    let lines = below.skip(1).take(REACH).take_while(is_same_block).map(|index| outline.line(index));
    let lines = lines.filter(|line| line.kind != LineKind::Blank);
    let (mut has_text, mut sentences) = (false, 0);
    for (distance, line) in lines.enumerate() {
        let is_near = sentences == 0 && distance < LINES_TO_CONTACT;
        match line.kind {
            LineKind::Rule if line.text().starts_with("______________________________") => break,
            LineKind::SignOff | LineKind::Thanks | LineKind::Delimiter if !around.precedes_contact => {
                around.precedes_sign_off = true
            }
            LineKind::Greeting if sentences == 0 && !around.precedes_contact => around.precedes_greeting = true,
            LineKind::Contact if is_near => around.precedes_contact = true,
            LineKind::SmallPrint if is_near => around.adjoins_small_print = true,
            LineKind::Sentence => {
                around.precedes_sentence |= !around.precedes_contact && !around.adjoins_small_print;
                sentences += 1;
            }
            _ => around.precedes_contact |= distance == 0 && line.text().contains(' ') && line.is_name_in(author),
        }
        has_text = true;
        if around.precedes_sign_off || sentences == SENTENCES_OF_TEXT {
            break;
        }
    }
    has_text
}
