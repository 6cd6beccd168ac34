//! Finds fields under unlisted headings, by their words and by what their cells hold.

use super::{Binding, Evidence, WORDS};
use crate::input::{Field, Kind, Shape, scale};

/// A field takes a column only if no other fits it, and the column fits no other field.
pub fn bind(binding: &mut Binding, evidence: Evidence) {
    let fits = |field: &Field, index: usize| {
        let (heading, Some((kind, pattern))) = (&evidence.headings[index], field.words) else { return false };
        let holds_it = || match Shape::of(evidence.sample, index).kind {
            Kind::Moments => kind == Kind::Dates,
            found => found == kind,
        };
        binding.is_free(index, evidence)
            && heading.hints.fits(pattern)
            && !heading.is_one_of(binding.layout.unused)
            && !heading.contradicts(field.unit)
            && scale(field.unit, heading.qualifier()).is_some()
            && holds_it()
    };
    let open = binding.layout.fields.iter().filter(|field| field.words.is_some() && !binding.has(field));
    let claims: Vec<(&'static Field, usize)> = open
        .flat_map(|&field| {
            (0..evidence.headings.len())
                .filter(move |&index| fits(field, index))
                .map(move |index| (field, index))
        })
        .collect();
    for &(field, index) in &claims {
        if claims.iter().filter(|other| other.0.name == field.name || other.1 == index).count() == 1 {
            binding.bind(index, field, WORDS);
            binding.is_by_words = true;
        }
    }
}
