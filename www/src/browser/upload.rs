//! Files that the user has picked or dropped. They are read in the browser, and never sent anywhere.

use std::io::Cursor;
use std::sync::Arc;

use cashout::internal::input::decode::{self, Content};
use cashout::internal::model::limits;
use cashout::{Problem, Source};
use js_sys::{Array, Uint8Array};
use wasm_bindgen::JsValue;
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

    /// A file as it is, a workbook or a PDF as its transcript, or the same for each file of a zip.
    pub async fn read(file: web_sys::File) -> Result<Vec<Self>, Problem> {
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
        let whole = Self { name, bytes: Uint8Array::new(&buffer).to_vec().into() };
        let mut files = Vec::new();
        for file in whole.unzipped().await? {
            files.push(file.transcribed().await?);
        }
        Ok(files)
    }

    async fn unzipped(self) -> Result<Vec<Self>, Problem> {
        if !self.bytes.starts_with(&decode::ZIP) {
            return Ok(vec![self]);
        }
        let files = host::unzip(&self.name, (&*self.bytes).into()).await.map_err(|it| self.problem(&it))?;
        let file = |pair: JsValue| {
            let pair = Array::from(&pair);
            Self {
                name: pair.get(0).as_string().unwrap_or_default(),
                bytes: Uint8Array::new(&pair.get(1)).to_vec().into(),
            }
        };
        Ok(if files.is_array() { Array::from(&files).iter().map(file).collect() } else { vec![self] })
    }

    pub async fn transcribed(self) -> Result<Self, Problem> {
        let Ok(Content::Workbook(bytes)) = decode::open(&self.source()) else { return Ok(self) };
        let reply = match decode::is_a_pdf(&bytes) {
            true => host::transcribe_pdf(bytes.as_slice().into()).await,
            false => host::transcribe_workbook(bytes.as_slice().into()).await,
        };
        Ok(Self::text(&self.name, &reply.map_err(|it| self.problem(&it))?.as_string().unwrap_or_default()))
    }

    fn problem(&self, thrown: &JsValue) -> Problem {
        let problem = match &strings(thrown)[..] {
            [cause, cure] => Problem::new(cause, cure),
            [cause, cure, sheet] => Problem::new(cause, cure).on_sheet(sheet),
            _ => Problem::new(
                "The reader for this kind of file could not be loaded, or it failed.",
                "Check the connection and add the file again, or give its table as CSV.",
            ),
        };
        problem.in_file(&self.name)
    }
}

fn strings(value: &JsValue) -> Vec<String> {
    if value.is_array() {
        Array::from(value).iter().filter_map(|item| item.as_string()).collect()
    } else {
        Vec::new()
    }
}
