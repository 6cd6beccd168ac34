//! Prose in which the first use of each glossary term opens its definition.

use std::ops::Range;

use leptos::prelude::*;

use super::unique_id;

/// One term to a line: its name, the phrases that stand for it in prose, and its definition.
const GLOSSARY: &str = include_str!("../../words/glossary.tsv");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Term {
    name: &'static str,
    definition: &'static str,
}

/// Keeps a minus sign on the same line as its amount, which would otherwise read as positive.
pub fn unbroken(text: &str) -> String {
    text.replace("-£", "-\u{2060}£")
}

/// Where each term is first used, in order. Where phrases overlap, the longer one is meant.
fn first_uses(text: &str) -> Vec<(Range<usize>, Term)> {
    let lower = text.to_ascii_lowercase();
    let is_whole = |range: &Range<usize>| {
        !lower[..range.start].ends_with(char::is_alphanumeric)
            && !lower[range.end..].starts_with(char::is_alphanumeric)
    };
    let mut found = Vec::new();
    for line in GLOSSARY.lines() {
        let [name, phrases, definition] = line.splitn(3, '\t').collect::<Vec<_>>()[..] else { continue };
        for phrase in phrases.split('|').filter(|phrase| !phrase.is_empty()) {
            let ranges = lower.match_indices(phrase).map(|(start, _)| start..start + phrase.len());
            found.extend(ranges.filter(is_whole).map(|range| (range, Term { name, definition })));
        }
    }
    found.sort_unstable_by_key(|(range, _)| (range.start, std::cmp::Reverse(range.end)));
    let mut uses: Vec<(Range<usize>, Term)> = Vec::new();
    for (range, term) in found {
        if uses.iter().all(|(earlier, used)| earlier.end <= range.start && *used != term) {
            uses.push((range, term));
        }
    }
    uses
}

#[component]
pub fn Prose(#[prop(into)] text: Signal<String>) -> impl IntoView {
    let open = RwSignal::new(None::<Term>);
    let text = Memo::new(move |_| text.get());
    Effect::watch(move || text.get(), move |_, _, _| open.set(None), false);
    let id = StoredValue::new(unique_id());

    let parts = move || {
        let (text, mut end) = (text.get(), 0);
        let mut parts = Vec::new();
        for (range, term) in first_uses(&text) {
            let is_open = move || open.get() == Some(term);
            let toggle = move |_| open.set((!is_open()).then_some(term));
            // A line may break on either side of a button, so the punctuation around it is tied to it.
            let start = end + text[end..range.start].trim_end_matches('(').len();
            let stop = text.len() - text[range.end..].trim_start_matches(['.', ',', ':', ')']).len();
            let (before, bracket) = (text[end..start].to_owned(), text[start..range.start].to_owned());
            let (phrase, punctuation) = (text[range.clone()].to_owned(), text[range.end..stop].to_owned());
            parts.push(view! {
                {before}
                <span class="unbroken">
                    {bracket}
                    <button class="term" aria-expanded=move || is_open().to_string() aria-controls=id.get_value() on:click=toggle>{phrase}</button>
                    {punctuation}
                </span>
            });
            end = stop;
        }
        (parts, text[end..].to_owned())
    };
    let definition =
        |term: Term| view! { <p class="definition"><dfn>{term.name}</dfn> ": " {term.definition}</p> };
    view! {
        <div on:keydown=move |event| if event.key() == "Escape" { open.set(None) }>
            <p class="purpose" hidden=move || text.read().is_empty()>{parts}</p>
            <div id=id.get_value() role="status">{move || open.get().map(definition)}</div>
        </div>
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_first_whole_use_of_a_term_is_marked() {
        let text = "A store of STOR, then STOR again at the Reserve Scarcity Price.";
        let marked: Vec<_> =
            first_uses(text).into_iter().map(|(range, _)| (range.start, &text[range])).collect();
        assert_eq!(marked, [(11, "STOR"), (40, "Reserve Scarcity Price")]);
    }
}
