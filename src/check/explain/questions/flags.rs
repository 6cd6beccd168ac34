//! An answer's options as the command's flags. They are derived from the options, so the two cannot disagree.

use serde_json::Value;

use crate::check::CheckOptions;

/// The flags that turn `before` into `after`, quoted for a shell. `None` if one would have to be taken away.
pub fn added(before: &CheckOptions, after: &CheckOptions) -> Option<String> {
    let [before, after] = [before, after].map(|options| serde_json::to_value(options).unwrap_or_default());
    if before.as_object()?.iter().any(|(name, value)| *value == true && after[name] != true) {
        return None;
    }
    let mut words = Vec::new();
    add_all(&before, &after, &mut words);
    Some(words.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" "))
}

fn add_all(before: &Value, after: &Value, words: &mut Vec<String>) {
    for (name, value) in
        after.as_object().into_iter().flatten().filter(|(name, value)| before[name] != **value)
    {
        let mut add =
            |flag: String, text: Option<String>| words.extend([format!("--{flag}")].into_iter().chain(text));
        match value {
            _ if name == "read" => add_all(&before[name], value, words),
            Value::Bool(_) => add(kebab(name), None),
            Value::Array(items) => {
                let is_new = |item: &&Value| before[name].as_array().is_none_or(|old| !old.contains(item));
                items.iter().filter(is_new).for_each(|item| add(kebab(name), Some(text(item))));
            }
            // A map is given one entry at a time: `columns` by `--column`.
            Value::Object(entries) => {
                for (key, value) in entries.iter().filter(|(key, value)| before[name][key] != **value) {
                    add(kebab(name.trim_end_matches('s')), Some(format!("{key}={}", text(value))));
                }
            }
            _ => add(kebab(name), Some(text(value))),
        }
    }
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

fn kebab(name: &str) -> String {
    name.chars().flat_map(|c| c.is_uppercase().then_some('-').into_iter().chain(c.to_lowercase())).collect()
}

/// Headings are the user's text, and must stay text when pasted into a shell.
fn quoted(word: &str) -> String {
    if word.chars().all(|c| c.is_ascii_alphanumeric() || "-_=.,/".contains(c)) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
