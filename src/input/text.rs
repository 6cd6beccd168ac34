//! Cleans and compares the text of cells.

/// Removes spaces, stray byte-order marks, and the `="…"` that keeps a cell as text in Excel.
#[inline]
pub fn trim(cell: &str) -> &str {
    let is_plain = |byte: Option<&u8>| byte.is_none_or(|byte| (b'#'..=b'z').contains(byte));
    if is_plain(cell.as_bytes().first()) && is_plain(cell.as_bytes().last()) {
        return cell;
    }
    trim_fully(cell)
}

#[cold]
fn trim_fully(cell: &str) -> &str {
    let cell =
        cell.trim_matches(|c: char| c.is_whitespace() || ['\u{feff}', '\u{200b}', '\u{1a}'].contains(&c));
    let quoted =
        cell.strip_prefix('=').unwrap_or(cell).strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    quoted.unwrap_or(cell)
}

/// Whether `word` is one of `words`, which have spaces between them.
pub fn lists(words: &str, word: &str) -> bool {
    let (words, word) = (words.as_bytes(), word.as_bytes());
    let is_edge = |index: usize| words.get(index).is_none_or(|byte| *byte == b' ');
    let is_at =
        |at: usize| is_edge(at.wrapping_sub(1)) && is_edge(at + word.len()) && words[at..].starts_with(word);
    // A search for the whole word would cost more to set up than these short lists take to scan.
    word.first().is_some_and(|&first| memchr::memchr_iter(first, words).any(is_at))
}

/// Keeps only letters and digits, in lower case, which is how headings and words are compared.
pub fn squash(text: &str) -> String {
    text.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}

/// Whether a cell is the label of a total, and nothing more.
pub fn is_total(cell: &str) -> bool {
    let may_be = matches!(cell.as_bytes().first(), Some(b't' | b'T' | b's' | b'S' | b'g' | b'G'))
        && cell.as_bytes().get(1) != Some(&b'_');
    may_be && ["total", "totals", "subtotal", "grandtotal", "sum"].contains(&squash(cell).as_str())
}

/// Whether a cell is a meter point's number.
pub fn is_mpan(cell: &str) -> bool {
    cell.len() == 13 && cell.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn mpan_in(text: &str) -> Option<&str> {
    text.split(|c: char| !c.is_ascii_digit()).find(|digits| is_mpan(digits))
}

/// A row's cells as one text.
pub fn joined<'a>(cells: impl IntoIterator<Item = &'a str>) -> String {
    cells.into_iter().map(trim).filter(|cell| !cell.is_empty()).collect::<Vec<_>>().join(" ")
}

const MONTHS: &str = "january february march april may june july august september october november december";

/// The name with `*` in place of any date in it: `Summary *` for `Summary Jan 24`.
pub fn undated(name: &str) -> String {
    let characters: Vec<char> = name.chars().collect();
    let kind = |c: &char| (c.is_alphabetic(), c.is_ascii_digit());
    let words: Vec<String> = characters.chunk_by(|a, b| kind(a) == kind(b)).map(String::from_iter).collect();
    let is_a_number = |word: &str| word.starts_with(|c: char| c.is_ascii_digit()) && word.len() <= 8;
    let is_a_month = |word: &str| {
        let word = word.to_lowercase();
        MONTHS
            .split(' ')
            .any(|month| month == word || (3..=4).contains(&word.len()) && month.starts_with(&word))
    };
    let has_a_year =
        |word: &str| is_a_number(word) && word.starts_with("20") && [4, 6, 8].contains(&word.len());
    // A number alone is more likely a site's than a month's.
    if !words.iter().any(|word| is_a_month(word) || has_a_year(word)) {
        return name.to_owned();
    }
    let mut undated = String::new();
    for word in &words {
        let before = undated.trim_end_matches([' ', '-', '_', '.', '/']);
        if !is_a_month(word) && !is_a_number(word) {
            undated += word;
        } else if before.ends_with('*') {
            undated.truncate(before.len());
        } else {
            undated.push('*');
        }
    }
    undated
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map(|first| first.to_uppercase().chain(letters).collect()).unwrap_or_default()
}
