//! The page's first view: the worked example.

mod example;

use cashout::Stage;
use cashout::pricing::Priced;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use crate::browser::address;
use crate::state::Shared;
use crate::walkthrough::{Walkthrough, WhatIf};

const VIEW: &str = "walkthrough";

/// The example's test shows that this does not fail.
pub fn priced_example() -> Result<Priced, &'static str> {
    example::priced().ok_or("The worked example could not be priced.")
}

#[wasm_bindgen(js_name = walkthrough)]
pub fn mount(element: web_sys::HtmlElement) -> Result<(), JsValue> {
    let priced = Shared::new(priced_example()?);
    leptos::mount::mount_to(element, move || {
        let priced = Signal::stored(priced);
        let (stage, on_stage) = address::stage_in(VIEW, Stage::Actions);
        view! {
            <Walkthrough priced stage on_stage view=VIEW />
            <WhatIf priced />
        }
    })
    .forget();
    Ok(())
}
