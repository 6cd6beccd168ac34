//! A named input: a file, a paste or a reply.

use std::io::{self, Cursor, Read};
use std::ops::Range;
use std::sync::Arc;

type Opener = dyn Fn() -> io::Result<Box<dyn Read>> + Send + Sync;
/// Opens an input at a byte.
type Seeker = dyn Fn(u64) -> io::Result<Box<dyn Read>> + Send + Sync;

/// Bytes that many readers can share without a copy.
#[derive(Clone)]
struct Shared(Arc<Vec<u8>>);

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

/// One input in any supported format. Its content, never its name, says which.
#[derive(Clone)]
pub struct Source {
    name: Arc<str>,
    open: Arc<Opener>,
    /// Its length, if it can be opened part of the way through.
    seekable: Option<(u64, Arc<Seeker>)>,
}

impl Source {
    /// An input held in memory. `name` appears in messages about it.
    pub fn new(name: &str, content: impl Into<Vec<u8>>) -> Self {
        let bytes = Shared(Arc::new(content.into()));
        Self::streamed(name, move || Ok(Cursor::new(bytes.clone())))
    }

    /// An input that is read as it is needed. `open` may be called more than once, since a late
    /// value can show that a file's dates or numbers must be read another way.
    pub fn streamed<R: Read + 'static>(
        name: &str,
        open: impl Fn() -> io::Result<R> + Send + Sync + 'static,
    ) -> Self {
        Self { name: name.into(), open: Arc::new(move || Ok(Box::new(open()?))), seekable: None }
    }

    /// As `streamed`, for an input of `length` bytes that can be opened at any of them, and so read in pieces.
    #[doc(hidden)]
    pub fn seekable<R: Read + 'static>(
        name: &str,
        length: u64,
        open_at: impl Fn(u64) -> io::Result<R> + Send + Sync + 'static,
    ) -> Self {
        let seeker: Arc<Seeker> = Arc::new(move |start| Ok(Box::new(open_at(start)?)));
        let seekable = Some((length, Arc::clone(&seeker)));
        Self { seekable, ..Self::streamed(name, move || seeker(0)) }
    }

    /// The name given to it.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn bytes(&self) -> io::Result<Box<dyn Read>> {
        (self.open)()
    }

    pub(super) fn length(&self) -> Option<u64> {
        self.seekable.as_ref().map(|(length, _)| *length)
    }

    /// Some of its bytes. Fails unless it is seekable.
    pub(super) fn range(&self, range: Range<u64>) -> io::Result<impl Read + use<>> {
        let (_, open_at) = self.seekable.as_ref().ok_or(io::ErrorKind::NotSeekable)?;
        Ok(open_at(range.start)?.take(range.end - range.start))
    }
}

impl std::fmt::Debug for Source {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Source").field(&self.name).finish()
    }
}
