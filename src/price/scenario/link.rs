//! A scenario packed for a link's fragment: `1.` and then its JSON, as zlib in URL-safe base 64.

use std::io::Read;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use flate2::Compression;
use flate2::read::{ZlibDecoder, ZlibEncoder};

use super::{Scenario, VERSION, newer};
use crate::model::{Problem, limits};

impl Scenario {
    pub fn to_link(&self) -> Result<String, Problem> {
        let json = serde_json::to_vec(self).unwrap_or_default();
        let mut packed = Vec::new();
        let is_packed = json.len() as u64 <= limits::LINK_BYTES
            && ZlibEncoder::new(&json[..], Compression::best()).read_to_end(&mut packed).is_ok();
        if !is_packed || packed.len() as u64 > limits::PACKED_LINK_BYTES {
            return Err(Problem::new(
                "This period is too large for a link.",
                "Save it as a scenario file, and send that.",
            ));
        }
        Ok(format!("{VERSION}.{}", URL_SAFE_NO_PAD.encode(packed)))
    }

    pub fn from_link(link: &str) -> Result<Self, Problem> {
        let damaged = || {
            Problem::new(
                "The link is damaged, or was cut short when it was copied.",
                "Copy the whole link again, or ask for a new one.",
            )
        };
        let (version, body) = link.split_once('.').ok_or_else(damaged)?;
        let version: u32 = version.parse().map_err(|_| damaged())?;
        if version != VERSION {
            return Err(newer(version));
        }
        let packed = URL_SAFE_NO_PAD.decode(body).map_err(|_| damaged())?;
        let mut json = Vec::new();
        let mut decoder = ZlibDecoder::new(&packed[..]).take(limits::LINK_BYTES + 1);
        decoder.read_to_end(&mut json).map_err(|_| damaged())?;
        if json.len() as u64 > limits::LINK_BYTES {
            let cause = format!(
                "The link unpacks to more than {} MiB, which is past the limit.",
                limits::LINK_BYTES >> 20
            );
            return Err(Problem::new(cause, "Ask for the scenario as a file."));
        }
        Self::from_json(&json).map_err(|_| damaged())
    }
}
