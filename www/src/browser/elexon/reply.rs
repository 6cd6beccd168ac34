//! One request to Elexon, and what can go wrong with it.

use js_sys::Array;

use super::request::Request;
use crate::browser::host;
use crate::browser::upload::Upload;

const PATIENCE_SECONDS: u32 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FetchError {
    NotFound,
    TooManyRequests,
    /// After this many seconds.
    ComeBackIn(u32),
    Empty,
    OneSided,
    CutShort,
    TimedOut,
    Blocked,
    Refused(u16),
}

impl FetchError {
    pub fn advice(self) -> String {
        match self {
            Self::NotFound => "Elexon has no such data (404). Check the date and the period.".into(),
            Self::TooManyRequests => "Elexon is limiting requests (429). Wait a minute, then try again.".into(),
            Self::ComeBackIn(seconds) => format!("Elexon is busy, and asks for a wait of {} minutes. Try again then.", seconds.div_ceil(60)),
            Self::Empty => "Elexon's reply was empty. The data may not be published yet, or may be too old for this service: try another date.".into(),
            Self::OneSided => "Elexon gave only one side of a stack, which does not come to its own Net Imbalance Volume. Try again later.".into(),
            Self::CutShort => "Elexon's reply was cut short, or was not data. Try again later.".into(),
            Self::TimedOut => format!("Elexon did not answer within {PATIENCE_SECONDS} seconds. Try again later."),
            Self::Blocked => "The request was blocked, or there is no connection. Open each address below in a new tab, and paste the replies into the box.".into(),
            Self::Refused(status) => format!("Elexon answered with an error ({status}). Try again later."),
        }
    }

    pub(super) fn is_unpublished(self) -> bool {
        matches!(self, Self::NotFound | Self::Empty | Self::OneSided)
    }

    /// Whether it is worth asking again. A browser does not tell a dropped connection from a blocked one.
    pub(super) fn may_pass(self) -> bool {
        matches!(
            self,
            Self::TooManyRequests | Self::CutShort | Self::TimedOut | Self::Blocked | Self::Refused(500..)
        )
    }
}

/// The reply, unless it holds no rows, and how many seconds Elexon says to wait before asking again.
pub async fn get(request: &Request) -> (Result<Option<Upload>, FetchError>, u32) {
    let reply = Array::from(&host::fetch_text(&request.address, PATIENCE_SECONDS * 1000).await);
    let (body, wait) =
        (reply.get(1).as_string().unwrap_or_default(), reply.get(2).as_f64().unwrap_or_default());
    let upload = match reply.get(0).as_f64().unwrap_or_default() as i32 {
        200..=299 if serde_json::from_str::<serde::de::IgnoredAny>(&body).is_err() => {
            Err(FetchError::CutShort)
        }
        // Every row of every one of these replies has a date.
        200..=299 => Ok(body.contains("settlementDate").then(|| Upload::text(&request.name, &body))),
        -1 => Err(FetchError::TimedOut),
        0 => Err(FetchError::Blocked),
        404 => Err(FetchError::NotFound),
        429 => Err(FetchError::TooManyRequests),
        status => Err(FetchError::Refused(status as u16)),
    };
    (upload, wait as u32)
}
