//! Splits a text into lower-case words, whatever its capitals and its way of writing units.

/// Ways of writing a unit, each with the usual one. A longer one comes before any that it starts with.
const SPELLINGS: [(&str, &str); 26] = [
    // On a British bill, a unit that is priced in pence is a kWh.
    ("pence per unit", "pence kwh"),
    ("p per unit", "p kwh"),
    ("pence a unit", "pence kwh"),
    ("p/unit", "p kwh"),
    ("ppkwh", "p kwh"),
    ("pounds and pence", "pounds"),
    ("kilowatt hour", "kwh"),
    ("kilowatt-hour", "kwh"),
    ("kvarh", "kvarh"),
    ("kvar", "kvar"),
    ("kvah", "kvah"),
    ("kva", "kva"),
    ("kwhr", "kwh"),
    ("kwh", "kwh"),
    ("k wh", "kwh"),
    ("kw/h", "kwh"),
    ("kw h", "kwh"),
    ("kw-h", "kwh"),
    ("kw", "kw"),
    ("mwhr", "mwh"),
    ("mwh", "mwh"),
    ("m wh", "mwh"),
    ("mw/h", "mwh"),
    ("mw h", "mwh"),
    ("mw-h", "mwh"),
    ("gwh", "gwh"),
];

/// The text with each unit as a word in lower case, so that its capitals do not split it.
fn with_plain_units(text: &str) -> String {
    let (mut plain, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let unit = SPELLINGS.iter().find_map(|&(spelling, unit)| {
            let (written, after) = rest.split_at_checked(spelling.len())?;
            let is_mixed = written.contains(char::is_uppercase) && written.contains(char::is_lowercase);
            let starts = is_mixed || !plain.ends_with(char::is_alphabetic);
            let runs_on = |c: char| {
                c.is_lowercase() || c.is_alphabetic() && (!is_mixed || spelling.contains([' ', '/', '-']))
            };
            let after = after.strip_prefix('s').unwrap_or(after);
            (written.eq_ignore_ascii_case(spelling) && starts && !after.starts_with(runs_on))
                .then_some((unit, after))
        });
        match unit {
            Some((unit, after)) => (plain, rest) = (format!("{plain} {unit} "), after),
            None => {
                plain.push(first);
                rest = &rest[first.len_utf8()..];
            }
        }
    }
    plain
}

/// The sign in `-ve` would be lost with the rest of the punctuation.
fn with_signs_in_words(text: &str) -> String {
    fn word(word: &str) -> &str {
        let signs = [("-ve", "negative"), ("+ve", "positive")];
        signs.into_iter().find(|sign| word.eq_ignore_ascii_case(sign.0)).map_or(word, |sign| sign.1)
    }
    let is_a_gap = |c: char| !c.is_alphanumeric() && !matches!(c, '-' | '+');
    let parts =
        text.split_inclusive(is_a_gap).map(|part| part.split_at(part.trim_end_matches(is_a_gap).len()));
    parts.flat_map(|(written, gap)| [word(written), gap]).collect()
}

/// `£` and `%` are words too.
pub fn split(text: &str) -> Vec<String> {
    let (mut spaced, mut previous) = (String::new(), ' ');
    let text = with_plain_units(&with_signs_in_words(text));
    for (at, c) in text.char_indices() {
        // `BSADCost` is two words, but `MWh` and `MPANs` are one.
        let follows_initials = || {
            previous.is_uppercase() && text[at..].chars().skip(1).take_while(|c| c.is_lowercase()).count() > 1
        };
        let starts_a_word = c.is_uppercase() && (previous.is_lowercase() || follows_initials());
        match c {
            '£' | '€' | '$' => spaced += " £ ",
            '%' => spaced += " % ",
            _ if starts_a_word => spaced.extend([' ', c]),
            _ => spaced.push(if c.is_alphanumeric() { c } else { ' ' }),
        }
        previous = c;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}
