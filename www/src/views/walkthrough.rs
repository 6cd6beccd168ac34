//! The page's first view: the worked example.

use cashout::Stage;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use crate::browser::address;
use crate::state::Shared;
use crate::walkthrough::{Play, Walkthrough, example};

const VIEW: &str = "walkthrough";

/// Throws if the example cannot be priced, which its test rules out.
#[wasm_bindgen(js_name = walkthrough)]
pub fn mount(element: web_sys::HtmlElement) -> Result<(), JsValue> {
    let priced = Shared::new(example::priced().ok_or(example::FAILED)?);
    leptos::mount::mount_to(element, move || {
        let priced = Signal::stored(priced);
        let (stage, on_stage) = address::stage_in(VIEW, Stage::Actions);
        view! { <Walkthrough play=Play::new(priced, stage.into()) on_stage view=VIEW is_example=true /> }
    })
    .forget();
    Ok(())
}
