//! A saved scenario: one period's data and the options to price it with. `docs/sharing.md` has the format.

mod link;
mod tables;

use serde::{Deserialize, Serialize};

pub use self::tables::{ACTION_HEADINGS, action_cells, cells_as_csv};
use super::calculate::PriceOptions;
use super::join::Case;
use crate::input::Source;
use crate::input::decode::{self, Content};
use crate::model::Problem;

const VERSION: u32 = 1;
const MARKER: &str = "\"cashoutScenario\"";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Scenario {
    #[serde(rename = "cashoutScenario")]
    version: u32,
    #[serde(default)]
    pub options: PriceOptions,
    pub files: Vec<TextFile>,
    /// What the data's licence requires to be said with it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub attribution: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TextFile {
    pub name: String,
    pub text: String,
}

impl Scenario {
    /// A scenario that reproduces this case, whatever files it came from.
    pub fn of(case: &Case, options: &PriceOptions) -> Self {
        let when = case.period.when;
        let options = PriceOptions {
            date: when.date,
            period: when.period,
            zone: None,
            read: Default::default(),
            ..options.clone()
        };
        Self { version: VERSION, options, files: tables::files(case), attribution: None }
    }

    /// `None` if the source is something else.
    pub fn from_source(source: &Source) -> Option<Result<Self, Problem>> {
        let Ok(Content::Text(text)) = decode::open(source) else { return None };
        let is_scenario = text.head.trim_start().starts_with('{') && text.head.contains(MARKER);
        is_scenario.then(|| {
            text.read_whole()
                .and_then(|json| Self::from_json(json.as_bytes()))
                .map_err(|problem| problem.in_file(source.name()))
        })
    }

    fn from_json(json: &[u8]) -> Result<Self, Problem> {
        #[derive(Deserialize)]
        struct Header {
            #[serde(rename = "cashoutScenario")]
            version: u32,
        }
        let damaged = |error: serde_json::Error| {
            Problem::new(
                format!("The scenario is damaged: {}.", crate::model::printable(&error.to_string())),
                "Save it again, or ask for a new copy.",
            )
        };
        let Header { version } = serde_json::from_slice(json).map_err(damaged)?;
        if version != VERSION {
            return Err(newer(version));
        }
        serde_json::from_slice(json).map_err(damaged)
    }

    pub fn to_json(&self) -> String {
        crate::model::harmless_json(&serde_json::to_string_pretty(self).unwrap_or_default()).into_owned()
            + "\n"
    }

    pub fn sources(&self) -> Vec<Source> {
        self.files
            .iter()
            .map(|file| Source::new(&crate::model::printable(&file.name), file.text.as_str()))
            .collect()
    }
}

fn newer(version: u32) -> Problem {
    Problem::new(
        format!("This was saved in format {version}, and this release reads format {VERSION}."),
        "Open it with the latest cashout.",
    )
}

/// Replaces each scenario among the sources with its files. Options that the caller set win.
pub fn expand(sources: &[Source], options: &PriceOptions) -> Result<(Vec<Source>, PriceOptions), Problem> {
    let mut expanded = Vec::new();
    let mut saved: Option<PriceOptions> = None;
    for source in &crate::input::archive::unzip(sources)? {
        let Some(scenario) = Scenario::from_source(source).transpose()? else {
            expanded.push(source.clone());
            continue;
        };
        expanded.extend(scenario.sources());
        if saved.replace(scenario.options).is_some() {
            return Err(Problem::new(
                "This is a second scenario, with options of its own.",
                "Price one scenario at a time.",
            )
            .in_file(source.name()));
        }
    }
    Ok((expanded, options.clone().over(saved.unwrap_or_default())))
}
