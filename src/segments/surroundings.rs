//! Reads outwards from each picture, to tell the running text of a letter from its head and its signature.

use super::{
    line::{Kind, Line, SHORT_LINE},
    outline::{Outline, REACH, Spot},
    targets::Targets,
    usage::{Context, Surroundings},
};
use crate::{error::Result, limits::Work};

/// Pictures share their lines, so to look around one is work beyond that of the page: as much as parsing so many bytes.
const EFFORT_OF_LOOKING: usize = 256;
/// A signature may have one sentence in it, such as a slogan. So many are running text.
const SENTENCES_OF_TEXT: usize = 2;
/// How many lines, such as `To`, `Date` and `Subject`, may follow the `From` of a quoted message.
const QUOTED_HEADER_LINES: usize = 6;
/// A logo belongs to the contact details that follow it within so many lines.
const LINES_TO_CONTACT: usize = 6;
/// A name and a title.
const FEWEST_SHORT_LINES: usize = 2;
/// So many pictures with no text between them are a row.
const SHORTEST_ROW: usize = 3;

/// Completes the use of each picture of the outline.
pub fn describe_all(outline: &Outline<'_>, context: Context<'_>, targets: &mut Targets<'_>) -> Result<()> {
    for row in outline.spots.chunk_by(|left, right| left.line == right.line) {
        context.budget.spend(Work::Parse, EFFORT_OF_LOOKING)?;
        let author = author_at(outline, &row[0], context.sender);
        let mut around = Surroundings::default();
        let precedes_text = look_down(outline, row[0].line, author, &mut around);
        look_up(outline, row[0].line, author, context.follows_text, &mut around);
        around.heads_message &= precedes_text;
        let in_row = row.iter().any(|spot| spot.pictures_before + 1 >= SHORTEST_ROW);
        for spot in row {
            let found = targets.use_at(spot.use_id);
            // People type into the block that their client marked. What stands above their sign-off is the letter.
            let is_letter = around.precedes_sign_off && !around.follows_sign_off;
            found.in_signature = (found.in_signature || around.follows_signature_mark) && !is_letter;
            (found.in_quote, found.in_row) = (spot.in_quote, in_row);
            // A colon introduces one picture only.
            found.around = Surroundings { is_introduced: around.is_introduced && spot.pictures_before == 0, ..around };
        }
    }
    Ok(())
}

/// The text that has the name of whoever wrote the message at `spot`, without that of a mailing list.
fn author_at<'o>(outline: &'o Outline<'_>, spot: &Spot, sender: &'o str) -> &'o str {
    let author = spot.quote_head.map_or(sender, |head| outline.line(head).text());
    let author = &author[..author.floor_char_boundary(SHORT_LINE)];
    let author = author.split_once(" via ").map_or(author, |(name, _)| name);
    author.split_once('@').map_or(author, |(name, _)| name)
}

/// The lines of the picture's own message that stand above it, nearest first, and what starts the message if they reach that far.
fn lines_above<'o>(outline: &'o Outline<'_>, end: usize) -> (Vec<&'o Line>, Option<Kind>) {
    let (mut lines, mut sentences) = (Vec::<&Line>::with_capacity(REACH), 0);
    for line in (end.saturating_sub(REACH)..end).rev().map(|index| outline.line(index)) {
        match line.kind {
            Kind::Blank | Kind::SignatureBlock => continue,
            Kind::QuoteStart | Kind::Divider => {
                let fields = lines.iter().rev().take(QUOTED_HEADER_LINES).take_while(|line| line.is_header_field());
                lines.truncate(lines.len() - if line.is_header_field() { fields.count() } else { 0 });
                return (lines, Some(line.kind));
            }
            Kind::Sentence if !line.is_header_field() => sentences += 1,
            _ => {}
        }
        lines.push(line);
        if sentences == SENTENCES_OF_TEXT {
            break;
        }
    }
    (lines, None)
}

fn look_up(outline: &Outline<'_>, end: usize, author: &str, follows_text: bool, around: &mut Surroundings) {
    let (lines, start) = lines_above(outline, end);
    let Some(nearest) = lines.first() else {
        around.heads_message = start.map_or(!follows_text, |kind| kind == Kind::QuoteStart);
        return;
    };
    let is_text = matches!(nearest.kind, Kind::Sentence | Kind::Short | Kind::Postscript);
    around.is_introduced = nearest.ends_in_colon() && is_text;
    around.is_pointed_to = is_text && nearest.points_to_picture();
    around.follows_sentence = nearest.kind == Kind::Sentence;
    around.adjoins_small_print = nearest.kind == Kind::SmallPrint;
    let is_short = |line: &&&Line| line.kind == Kind::Contact || line.is_like_title();
    let ends_letter = !around.precedes_sentence && !around.precedes_sign_off;
    around.follows_short_lines = ends_letter && lines.iter().take_while(is_short).count() >= FEWEST_SHORT_LINES;

    let said_before = |index: usize| follows_text || lines[index + 1..].iter().any(|it| it.kind != Kind::Greeting);
    let mut sentences = 0;
    for (index, line) in lines.iter().enumerate() {
        // "Thanks" with a sentence after it signs nothing off.
        let opens_text = index > 0 && lines[index - 1].kind == Kind::Sentence;
        match line.kind {
            Kind::Postscript => break,
            // What a sentence introduces is no signature.
            Kind::Sentence if line.ends_in_colon() => break,
            Kind::Sentence => sentences += 1,
            Kind::SignatureStart => around.follows_signature_mark = true,
            Kind::SignOff if !opens_text => around.follows_sign_off = true,
            Kind::Thanks if !opens_text && !around.precedes_sign_off && said_before(index) => {
                around.follows_sign_off = true
            }
            Kind::Contact if sentences == 0 && !around.is_introduced => around.follows_contact = true,
            _ if sentences == 0 && line.is_name_in(author) && said_before(index) => around.follows_name = true,
            _ => {}
        }
    }
}

/// Also tells whether the picture's message has any text below it.
fn look_down(outline: &Outline<'_>, start: usize, author: &str, around: &mut Surroundings) -> bool {
    let lines = (start..outline.line_count().min(start + REACH)).map(|index| outline.line(index));
    let lines = lines.filter(|line| line.kind != Kind::Blank);
    let (mut has_text, mut sentences) = (false, 0);
    for (distance, line) in lines.enumerate() {
        let is_near = sentences == 0 && distance < LINES_TO_CONTACT;
        match line.kind {
            Kind::QuoteStart | Kind::Divider | Kind::SignatureStart | Kind::SignatureBlock => break,
            Kind::SignOff | Kind::Thanks if !around.precedes_contact => around.precedes_sign_off = true,
            Kind::Greeting if sentences == 0 && !around.precedes_contact => around.precedes_greeting = true,
            Kind::Contact if is_near => around.precedes_contact = true,
            Kind::SmallPrint if is_near => around.adjoins_small_print = true,
            Kind::Sentence => {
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
