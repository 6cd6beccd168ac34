//! What a step found, and its sums.

use cashout::Sum;
use cashout::internal::output::Working;
use leptos::prelude::*;

/// `paragraphs` says where the Code sets the step out.
pub fn working_view(working: Working, paragraphs: &str) -> impl IntoView + use<> {
    view! {
        <div class="working">
            {working.findings.into_iter().map(|finding| view! { <p>{finding}</p> }).collect_view()}
            {working.sums.into_iter().map(sum_view).collect_view()}
            <p class="code-reference">"In the Code: " {paragraphs.to_owned()}</p>
        </div>
    }
}

pub fn sum_view(sum: Sum) -> impl IntoView {
    view! {
        <div class="sum">
            <span class="sum-label">{sum.label}</span>
            <span class="sum-terms">{sum.terms} " " <strong>"=\u{a0}" {sum.result}</strong></span>
        </div>
    }
}
