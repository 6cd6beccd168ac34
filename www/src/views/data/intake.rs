//! How data comes into the workspace, and when it starts a new piece of work.

use cashout::internal::model::When;
use cashout::internal::price::calculate;
use cashout::internal::price::scenario::Scenario;
use cashout::{PriceOptions, Problem};
use leptos::prelude::*;

use super::workspace::{Typed, Workspace};
use crate::browser::address::{self, Address};
use crate::browser::upload::Upload;
use crate::jobs::explorer::Carried;
use crate::parts::{Arrival, PASTE, Work, is_another_table};
use crate::samples::{self, Sample};

impl Workspace {
    /// Makes way for what the user gives. Returns false if it was a scenario, which has been opened.
    pub(super) fn admit(self, Arrival { mut uploads, is_whole }: Arrival) -> bool {
        let scenario =
            |(at, upload): (usize, &Upload)| Some((at, Scenario::from_source(&upload.source())?.ok()?));
        if let Some((at, scenario)) = uploads.iter().enumerate().find_map(scenario) {
            let name = uploads.remove(at).name;
            self.open_scenario(scenario, &name, uploads);
            return false;
        }
        let (old, pasted) = (self.inputs.text.get(), uploads.iter().find(|it| it.name == PASTE));
        let is_new_work = match pasted.map(|it| String::from_utf8_lossy(&it.bytes)) {
            // A scenario's date, inputs and rules are for its own stack, and so are a sample's.
            _ if self.scenario.read().is_some() => pasted.is_some() || !only_go_with_a_stack(&uploads),
            None => self.sample.read().is_some(),
            Some(new) => (is_whole || self.sample.read().is_some()) && is_another_table(&old, &new),
        };
        if is_new_work {
            self.begin_with(Typed::default(), Vec::new());
        } else if is_whole {
            self.rivals.set(Default::default());
        }
        true
    }

    /// Opens a new piece. A calculator's figure goes along if it has just been sent, or has no data of the user's to stay with.
    pub fn begin_with(self, typed: Typed, files: Vec<Upload>) {
        let goes_along = self.has_just_carried.get_value() || !self.has_own_work();
        let carried = if goes_along { self.carried.get_untracked() } else { Vec::new() };
        self.begin(Typed { carried, ..typed }, files);
    }

    pub fn open_sample(self, sample: &Sample) {
        let form = sample.options.iter().map(|&(name, text)| (name.into(), text.into())).collect();
        let typed =
            Typed { text: sample.csv.into(), form, sample: Some(sample.slug.into()), ..Typed::default() };
        self.begin_with(typed, Vec::new());
        self.count_arrival();
    }

    /// `others` came with it.
    fn open_scenario(self, scenario: Scenario, source: &str, others: Vec<Upload>) {
        let options = serde_json::to_value(&scenario.options).unwrap_or_default();
        let as_text = |value: &serde_json::Value| match value {
            serde_json::Value::String(text) => Some(text.clone()),
            serde_json::Value::Number(_) | serde_json::Value::Bool(true) => Some(value.to_string()),
            _ => None,
        };
        let named = options.as_object().into_iter().flatten().filter(|(name, _)| *name != "summary");
        let form = named.filter_map(|(name, value)| Some((name.clone(), as_text(value)?))).collect();
        let files = scenario.files.iter().map(|file| Upload::text(&file.name, &file.text)).chain(others);
        let when = Some(scenario.options.when()).filter(|it| *it != When::default());
        let name = when.map_or(source.to_owned(), |when| format!("{source}, for {when}"));
        let typed = Typed {
            form,
            read: scenario.options.read,
            scenario: Some(name),
            attribution: scenario.attribution,
            ..Typed::default()
        };
        self.begin(typed, files.collect());
        self.count_arrival();
    }

    /// Applies the address's parameters, and then removes them so that they apply only once.
    pub(super) fn apply_parameters(self, address: &Address) {
        let outcome = self.try_parameters(address);
        // After a fault the address stays as it is, so that the link is not lost.
        if outcome.is_ok() {
            address::replace(&Address { query: String::new(), ..Address::current() });
        }
        self.refused.set(outcome.err());
    }

    fn try_parameters(self, address: &Address) -> Result<(), Problem> {
        if let Some(link) = address.parameter("s") {
            self.open_scenario(Scenario::from_link(&link)?, "A link", Vec::new());
        }
        if let Some(sample) = address.parameter("sample").as_deref().and_then(samples::named) {
            self.open_sample(sample);
        }
        // These go through the options' own reader, which holds them to their limits.
        let read = |pairs: &[(&str, &str)]| {
            let texts: Vec<_> =
                pairs.iter().filter_map(|&(name, key)| Some((name, address.parameter(key)?))).collect();
            let options = PriceOptions::from_typed(texts.iter().map(|(name, text)| (*name, text.as_str())));
            options.map_err(|mut error| error.problems.swap_remove(0))
        };
        for input in Carried::INPUTS {
            let sent = read(&[(input, input)])?;
            let Some(value) = sent.bpa.or(sent.spa).or(sent.lolp).or(sent.market_price) else { continue };
            let about = read(&[("date", "date"), ("period", "period"), ("bpa", "sbr")])?;
            let (when, sbr) = (about.when(), about.bpa.unwrap_or_default());
            self.carried.update(|all| {
                all.retain(|it| it.input != input || it.when != when && !self.is_alone.get_untracked());
                all.push(Carried { input: input.into(), value, when, sbr });
            });
            self.has_just_carried.set_value(true);
        }
        Ok(())
    }
}

/// Whether the files can be read, but hold nothing to price, as a file of adjusters does. A large one is not looked at.
fn only_go_with_a_stack(uploads: &[Upload]) -> bool {
    const MOST_BYTES: usize = 200_000;
    let sources: Vec<_> = uploads.iter().map(Upload::source).collect();
    let lacks_actions = |error: cashout::Error| error.problems.iter().all(|it| it.file.is_none());
    uploads.iter().map(|it| it.bytes.len()).sum::<usize>() <= MOST_BYTES
        && calculate::load(&sources, &PriceOptions::default()).result.is_err_and(lacks_actions)
}
