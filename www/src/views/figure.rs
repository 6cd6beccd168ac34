//! What `js/elements/figure.js` mounts in each `<cashout-figure>`.

use cashout::internal::input::typed_number;
use cashout::{Decimal, Error, Problem, Stage};
use js_sys::{Array, Function};
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use crate::figures::{LESSONS, Live, Values};
use crate::parts::embed::{Given, table};
use crate::state::Shared;
use crate::walkthrough::{EXTRAS, Play, given, set_stage_control, stage_control_value, stage_figure};

const STACK: &str = "stack";

#[wasm_bindgen]
pub struct Figure {
    set: Callback<Option<Decimal>, Result<(), Problem>>,
    /// Dropping this unmounts the view, and then its owner.
    _mounted: Box<dyn std::any::Any>,
}

#[wasm_bindgen]
impl Figure {
    /// `attributes` gives an attribute's text by its name. `on_values` is called with the figure's values, at first and
    /// whenever they change. A fault is thrown as text.
    #[wasm_bindgen(constructor)]
    pub fn new(
        container: web_sys::HtmlElement,
        attributes: &Function,
        data: &Array,
        on_values: Function,
    ) -> Result<Self, String> {
        let (get, given) = (attributes.clone(), Given::from_js(data));
        let attribute = move |name: &str| get.call1(&JsValue::NULL, &name.into()).ok()?.as_string();
        let outcome = std::rc::Rc::new(std::cell::Cell::new(None));
        let result = outcome.clone();
        let mounted = leptos::mount::mount_to(container, move || {
            let live = show(&attribute, &given)
                .and_then(|live| Ok(set(live.set, attribute("value")).map(|()| live)?));
            result.set(Some(live.as_ref().map(|it| it.set).map_err(Error::to_string)));
            let Live { view, values, .. } = live.ok()?;
            let values = Memo::new(move |_| values.get());
            Effect::new(move || _ = on_values.call1(&JsValue::NULL, &table(&values.get().0)));
            Some(view)
        });
        Ok(Self { set: outcome.take().unwrap_or(Err(String::new()))?, _mounted: Box::new(mounted) })
    }

    #[wasm_bindgen(js_name = setValue)]
    pub fn set_value(&self, text: Option<String>) -> Result<(), String> {
        set(self.set, text).map_err(|problem| problem.to_string())
    }
}

/// The parameters of today's rules, in the form of a figure's values.
#[wasm_bindgen(js_name = ruleValues)]
pub fn rule_values() -> Array {
    table(&Values::of_the_rules().0)
}

fn number(text: Option<String>) -> Result<Option<Decimal>, Problem> {
    text.as_deref().map(typed_number).transpose().map_err(|problem| problem.in_option("value"))
}

fn set(set: Callback<Option<Decimal>, Result<(), Problem>>, text: Option<String>) -> Result<(), Problem> {
    set.run(number(text)?)
}

fn show(attribute: &dyn Fn(&str) -> Option<String>, given: &Given) -> Result<Live, Error> {
    let (name, label) = (attribute("name").unwrap_or(STACK.into()), attribute("label"));
    // Each of the two modules leaves out the other's figures.
    if cfg!(feature = "stack") && (name == STACK || !cfg!(feature = "lessons")) {
        return show_stack(attribute, given, label);
    }
    let names = || [STACK].into_iter().chain(LESSONS.map(|it| it.name)).collect();
    let lesson = LESSONS.iter().find(|it| it.name == name);
    lesson.ok_or_else(|| unknown("figure", names()).in_option("name"))?.show(
        given,
        label,
        number(attribute("value"))?,
    )
}

fn unknown(what: &str, names: Vec<&str>) -> Problem {
    Problem::new(format!("There is no such {what}."), format!("The choices are {}.", names.join(", ")))
}

fn show_stack(
    attribute: &dyn Fn(&str) -> Option<String>,
    given: &Given,
    label: Option<String>,
) -> Result<Live, Error> {
    let stage = attribute("stage").map_or(Some(Stage::Price), |name| Stage::named(&name));
    let stage =
        stage.ok_or_else(|| unknown("stage", Stage::ALL.map(Stage::slug).into()).in_option("stage"))?;
    let extras = attribute("show").unwrap_or_default();
    let extras: Vec<&str> = extras.split([' ', ',']).filter(|it| !it.is_empty()).collect();
    if extras.iter().any(|it| !EXTRAS.contains(it)) {
        return Err(unknown("thing to show", EXTRAS.into()).in_option("show").into());
    }
    let play = Play::new(Signal::stored(Shared::new(given::read(given)?)), Signal::stored(stage));
    Ok(Live {
        view: stage_figure(play, &extras, label),
        values: Signal::derive(move || {
            Values::of_a_period(&play.shown.read()).control(stage_control_value(play))
        }),
        set: Callback::new(move |value| untrack(|| set_stage_control(play, value))),
    })
}
