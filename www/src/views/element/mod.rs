//! What `js/elements/walkthrough.js` mounts in each `<cashout-walkthrough>`. It never touches the host's address.

#[cfg(feature = "element-view")]
mod reading;

use cashout::Stage;
use cashout::internal::price::calculate::Priced;
use js_sys::Function;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use crate::state::{Shared, while_some};
use crate::walkthrough::{Headline, Play, Walkthrough};

#[wasm_bindgen]
pub struct Embedded {
    result: ArcRwSignal<Option<Shared<Priced>>>,
    stage: ArcRwSignal<Stage>,
    is_example: ArcRwSignal<bool>,
    /// Dropping this unmounts the view.
    _mounted: Box<dyn std::any::Any>,
}

#[wasm_bindgen]
impl Embedded {
    /// `on_stage` is called with the stage's name when the reader moves on.
    #[wasm_bindgen(constructor)]
    pub fn new(container: web_sys::HtmlElement, on_stage: Function) -> Self {
        let (result, stage) = (ArcRwSignal::new(None), ArcRwSignal::new(Stage::Actions));
        let is_example = ArcRwSignal::new(false);
        let signals = (result.clone(), stage.clone(), is_example.clone());
        let mounted = leptos::mount::mount_to(container, move || {
            embedded_view(signals.0.into(), signals.1.into(), signals.2.into(), on_stage)
        });
        Self { result, stage, is_example, _mounted: Box::new(mounted) }
    }

    /// Returns whether there is such a stage.
    #[wasm_bindgen(js_name = setStage)]
    pub fn set_stage(&self, name: &str) -> bool {
        Stage::named(name).map(|stage| self.stage.set(stage)).is_some()
    }

    #[cfg(feature = "walkthrough")]
    #[wasm_bindgen(js_name = showExample)]
    pub fn show_example(&self) -> Result<Vec<String>, String> {
        use crate::walkthrough::example;
        self.is_example.set(true);
        self.set_result(example::priced().ok_or_else(|| example::FAILED.into()))
    }

    /// Returns the date, period, SBP, SSP and NIV; or throws the error's text.
    fn set_result(&self, result: Result<Priced, String>) -> Result<Vec<String>, String> {
        let priced = Shared::new(result?);
        self.result.set(Some(priced.clone()));
        let (when, prices) = (priced.case.period.when, priced.result.prices);
        let (date, period) =
            (when.date.map(|date| date.to_string()), when.period.map(|period| period.to_string()));
        Ok(vec![
            date.unwrap_or_default(),
            period.unwrap_or_default(),
            prices.buy.to_string(),
            prices.sell.to_string(),
            priced.result.niv.to_string(),
        ])
    }
}

fn embedded_view(
    result: RwSignal<Option<Shared<Priced>>>,
    stage: RwSignal<Stage>,
    is_example: RwSignal<bool>,
    tell_host: Function,
) -> impl IntoView {
    let tell_host = StoredValue::new_local(tell_host);
    let on_stage = Callback::new(move |next: Stage| {
        stage.set(next);
        drop(tell_host.get_value().call1(&JsValue::NULL, &next.slug().into()));
    });
    let priced = Memo::new(move |_| result.get());
    // The example opens with its question. Its module has no code for any other period's headline.
    let opening = move |priced: Memo<Shared<Priced>>| {
        match cfg!(feature = "element-view") && !is_example.get() {
        true => view! { <Headline priced /> }.into_any(),
        false => view! { <p class="opening">"What should it cost to use more electricity than you bought? About what the last of it cost the grid."</p> }.into_any(),
    }
    };
    view! {

        {while_some(priced, move |priced| view! { {move || opening(priced)} <Walkthrough play=Play::new(priced.into(), stage.into()) on_stage is_example /> })}
        <p class="hint">"Worked out by cashout, which is not Elexon's own tool."</p>
    }
}
