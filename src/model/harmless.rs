//! Keeps the user's own text from driving a terminal, or from reordering the figures around it.

use std::borrow::Cow;

/// A control character other than a tab or a line end, a mark of direction, or a Unicode line break.
fn is_harmful(character: char) -> bool {
    matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || character.is_control() && !matches!(character, '\t' | '\n')
}

fn has_harmful(text: &str) -> bool {
    !text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) && text.contains(is_harmful)
}

/// The text with a replacement mark for each harmful character. It keeps its tabs and lines.
pub fn harmless(text: &str) -> Cow<'_, str> {
    if has_harmful(text) { text.replace(is_harmful, "\u{fffd}").into() } else { text.into() }
}

/// As `harmless`, for a name that must stay on one line.
pub fn printable(text: &str) -> String {
    harmless(text).replace(['\t', '\n'], " ")
}

/// JSON with each harmful character escaped, so that it still parses to the same value.
pub fn harmless_json(json: &str) -> Cow<'_, str> {
    if !has_harmful(json) {
        return json.into();
    }
    let mut escaped = String::with_capacity(json.len());
    for character in json.chars() {
        if is_harmful(character) {
            escaped += &format!("\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped.into()
}

/// The user's own text, made short and harmless enough to stand in a message.
pub fn quote(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut shown: String = text.chars().take(LONGEST).collect();
    if shown.len() < text.len() {
        shown.push('…');
    }
    format!("\"{}\"", printable(&shown))
}
