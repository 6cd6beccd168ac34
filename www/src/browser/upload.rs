//! Files that the user has picked or dropped. They are read in the browser, and never sent anywhere.

use std::io::Cursor;
use std::sync::Arc;

use cashout::internal::input::decode::{self, Content};
use cashout::internal::model::limits;
use cashout::{Problem, Source};
use js_sys::{Array, Uint8Array};
use wasm_bindgen_futures::JsFuture;

use super::host;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Upload {
    pub name: String,
    pub bytes: Arc<[u8]>,
}

impl Upload {
    pub fn text(name: &str, text: &str) -> Self {
        Self { name: name.into(), bytes: text.as_bytes().into() }
    }

    pub fn source(&self) -> Source {
        let bytes = Arc::clone(&self.bytes);
        Source::streamed(&self.name, move || Ok(Cursor::new(Arc::clone(&bytes))))
    }

    /// Each file as `[name, bytes]`, which is how the store and the worker take them.
    pub fn pairs(files: &[Self]) -> Array {
        let pair = |file: &Self| Array::of2(&file.name.as_str().into(), &Uint8Array::from(&*file.bytes));
        files.iter().map(pair).collect()
    }

    /// A file as it is, or a workbook as its transcript.
    pub async fn read(file: web_sys::File) -> Result<Self, Problem> {
        let name = file.name();
        if file.size() > limits::HELD_BYTES as f64 {
            let cause = format!(
                "The file is larger than {} MiB, which is past the page's limit.",
                limits::HELD_BYTES >> 20
            );
            return Err(Problem::new(cause, "Split it, gzip it, or use the cashout command.").in_file(&name));
        }
        let unreadable = |_| {
            Problem::new(
                "The browser could not read it.",
                "Check that it is a file and not a folder, and add it again.",
            )
            .in_file(&name)
        };
        let buffer = JsFuture::from(file.array_buffer()).await.map_err(unreadable)?;
        Self { name, bytes: Uint8Array::new(&buffer).to_vec().into() }.unpacked().await
    }

    async fn unpacked(self) -> Result<Self, Problem> {
        let Ok(Content::Workbook(bytes)) = decode::open(&self.source()) else { return Ok(self) };
        let reply = host::transcribe_workbook(bytes.as_slice().into()).await.map_err(|thrown| {
            match &strings(&thrown)[..] {
                [cause, cure] => Problem::new(cause, cure),
                [cause, cure, sheet] => Problem::new(cause, cure).on_sheet(sheet),
                _ => Problem::new(
                    "The spreadsheet reader could not be loaded.",
                    "Check the connection, or save the sheet as CSV.",
                ),
            }
            .in_file(&self.name)
        })?;
        Ok(Self::text(&self.name, &reply.as_string().unwrap_or_default()))
    }
}

fn strings(value: &wasm_bindgen::JsValue) -> Vec<String> {
    if value.is_array() {
        Array::from(value).iter().filter_map(|item| item.as_string()).collect()
    } else {
        Vec::new()
    }
}
