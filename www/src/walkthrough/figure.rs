//! One stage on its own: the price, the chart, and the one control that teaches it.

use cashout::internal::price::explain;
use leptos::prelude::*;

use super::chart::StackChart;
use super::controls::stage_control;
use super::play::Play;
use super::readout::Readout;
use super::table::StageTable;
use crate::parts::Warnings;

pub const EXTRAS: [&str; 3] = ["rules", "warnings", "table"];

/// `label` stands in for the control's own.
pub fn stage_figure(play: Play, extras: &[&str], label: Option<String>) -> AnyView {
    let [has_rules, has_warnings, has_table] = EXTRAS.map(|extra| extras.contains(&extra));
    let warnings = Signal::derive(move || match play.is_changed() {
        true => explain::caveats(&play.shown.read()),
        false => explain::warnings(&play.shown.read()),
    });
    view! {
        <Readout play is_example=Signal::stored(false) has_rules />
        <StackChart play />
        {stage_control(play, label)}
        {has_warnings.then(|| view! { <Warnings warnings /> })}
        {has_table.then(|| view! { <StageTable play /> })}
    }
    .into_any()
}
