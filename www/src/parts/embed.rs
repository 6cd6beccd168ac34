//! A figure's data, already read, and the button that gives the code to embed it. `docs/embedding.md` has the format.

use cashout::internal::input::typed_number;
use cashout::{Decimal, Problem};
use js_sys::Array;
use leptos::prelude::*;
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(module = "/js/embed-code.js")]
extern "C" {
    #[wasm_bindgen(js_name = offerEmbedCode)]
    fn offer_embed_code(attributes: Array, data: Array);
}

pub type Row = Vec<String>;

/// It is all text, so that a figure needs none of the readers.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Given {
    /// Each is a name and its text. A later one outranks an earlier.
    pub options: Vec<Row>,
    pub rows: Vec<Row>,
}

impl Given {
    pub fn from_js(data: &Array) -> Self {
        let row =
            |row: JsValue| Array::from(&row).iter().map(|it| it.as_string().unwrap_or_default()).collect();
        let [options, rows] = [0, 1].map(|at| Array::from(&data.get(at)).iter().map(row).collect());
        Self { options, rows }
    }

    pub fn to_js(&self) -> Array {
        Array::of2(&table(&self.options), &table(&self.rows))
    }

    pub fn set(&mut self, name: &str, value: Option<impl ToString>) {
        self.options.extend(value.map(|value| vec![name.into(), value.to_string()]));
    }

    pub fn options(&self) -> impl Iterator<Item = (&str, &str)> {
        self.options.iter().map(|pair| (text(pair, 0), text(pair, 1)))
    }
}

/// A row may leave off its last cells.
pub fn text(row: &Row, at: usize) -> &str {
    row.get(at).map_or("", String::as_str)
}

/// A cell's number, unless it is blank. Its size is bounded, so that no sum can overflow.
pub fn number(row: &Row, at: usize, limit: Decimal) -> Result<Option<Decimal>, Problem> {
    let value = Some(text(row, at)).filter(|it| !it.is_empty()).map(typed_number).transpose();
    match value.map_err(|problem| problem.in_option("read"))? {
        Some(value) if value.abs() > limit => {
            Err(Problem::new(format!("{value} is past the limit of {limit}."), "Correct it.")
                .in_option("read"))
        }
        value => Ok(value),
    }
}

pub fn table(rows: &[Row]) -> Array {
    rows.iter().map(|row| row.iter().map(|cell| JsValue::from_str(cell)).collect::<Array>()).collect()
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Embed {
    /// Each is a name and its text.
    pub attributes: Vec<Row>,
    pub given: Given,
}

impl Embed {
    pub fn new(name: &str, given: Given) -> Self {
        Self { attributes: vec![vec!["name".into(), name.into()]], given }
    }

    pub fn with(mut self, attribute: &str, value: impl ToString) -> Self {
        self.attributes.push(vec![attribute.into(), value.to_string()]);
        self
    }
}

pub fn copy_embed_code(embed: impl Fn() -> Embed + 'static) -> impl IntoView {
    let offer = move |_| {
        let Embed { attributes, given } = embed();
        offer_embed_code(table(&attributes), given.to_js());
    };
    view! { <button class="link" on:click=offer>"Copy embed code"</button> }
}
