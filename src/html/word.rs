//! What the class names in the HTML of Word and Outlook stand for.

/// Word's paragraphs have no margins. A client that quotes them drops the style sheet that says so, and may prefix the class.
const WORD_CLASSES: [&str; 4] = ["msonormal", "msoplaintext", "msolistparagraph", "msonospacing"];

pub fn has_word_class(classes: &str) -> bool {
    let classes = classes.to_ascii_lowercase();
    WORD_CLASSES.iter().any(|class| classes.contains(class))
}
