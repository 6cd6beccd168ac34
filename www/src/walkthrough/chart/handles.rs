//! What the reader takes hold of on the chart. Each is a slider, for a pointer, a finger or the arrow keys.

use cashout::internal::model::limits;
use cashout::internal::output::figures::{mwh, price};
use cashout::internal::price::steps::Admission;
use cashout::{Decimal, Stage, Volume};
use leptos::prelude::*;
use rust_decimal::dec;

use super::axes::{Axes, STRIP};
use super::bars::{Part, extent};
use super::picture::Picture;
use crate::parts::{Scale, float, written};
use crate::state::Shared;
use crate::walkthrough::play::Play;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Handle {
    Niv,
    Par,
    Price,
    Volume,
}

/// A handle that is on the chart.
#[derive(Clone, Copy, Default, PartialEq)]
struct Placed {
    x: f64,
    y: f64,
    value: Decimal,
    /// 1 if moving right or up raises the value, and otherwise -1.
    sense: f64,
}

impl Handle {
    pub const ALL: [Self; 4] = [Self::Niv, Self::Par, Self::Price, Self::Volume];

    fn label(self) -> &'static str {
        ["The NIV cut", "The edge of the PAR slice", "The chosen bar's price", "The chosen bar's volume"]
            [self as usize]
    }

    fn place(self, play: Play, picture: &Picture) -> Option<Placed> {
        let (shown, stage, axes) = (play.shown.get(), play.stage.get(), &picture.axes);
        let (niv, in_strip) = (shown.result.niv, axes.strip_top() + STRIP / 2.0);
        let chosen = || picture.chosen.zip(play.chosen_action());
        let (x, y, value, is_reversed) = match self {
            Self::Niv if stage >= Stage::Niv => (axes.x(float(niv)), axes.top, niv.value(), false),
            Self::Par if stage >= Stage::Par => {
                let span = extent(picture.bars.iter().filter(|bar| bar.part == Part::Slice))?;
                let edge = if niv.is_positive() { span.0 } else { span.1 };
                (axes.x(edge), in_strip, shown.rules.par?.min(niv.abs()).value(), niv.is_positive())
            }
            Self::Price => {
                let (bar, (row, action)) = chosen()?;
                let own =
                    action.price.filter(|_| shown.result.outcomes[row].admission == Admission::AsGiven)?;
                (picture.body(&bar).middle(), picture.y(own), own.value(), false)
            }
            Self::Volume => {
                let (bar, (_, action)) = chosen()?;
                (
                    axes.x(bar.outer_end()),
                    in_strip + 10.0,
                    action.volume.abs().value(),
                    action.volume.is_negative(),
                )
            }
            _ => return None,
        };
        Some(Placed {
            x: x.clamp(0.0, axes.width - 12.0),
            y,
            value,
            sense: if is_reversed { -1.0 } else { 1.0 },
        })
    }

    /// A round amount that is two or three pixels on the chart.
    fn step(self, axes: &Axes) -> f64 {
        let scale: Scale = if self == Self::Price { axes.prices } else { axes.volumes };
        Scale { low: 0.0, high: (scale.high - scale.low) / 40.0 }.step().max(0.001)
    }

    fn range(self) -> (Decimal, Decimal) {
        match self {
            Self::Niv => (-limits::VOLUME, limits::VOLUME),
            Self::Price => (-limits::PRICE, limits::PRICE),
            Self::Par | Self::Volume => (dec!(0.1), limits::VOLUME),
        }
    }

    fn set(self, play: Play, value: Decimal) {
        let (least, most) = self.range();
        let value = value.clamp(least, most);
        match self {
            Self::Niv => play.set_niv(value.into()),
            Self::Par => play.change(&|changes| changes.par = Some(value.into())),
            Self::Price => play.edit_chosen(&|action| action.price = Some(value.into())),
            Self::Volume => play.resize_chosen(Volume::from(value)),
        }
    }

    /// The value after a drag of so many pixels from `start`, rounded to a step.
    fn dragged(self, axes: &Axes, start: Placed, (across, down): (f64, f64)) -> Decimal {
        // A pointer that strays off the chart must not set a value that is far off it.
        let across = (start.x + across).clamp(axes.left, axes.width) - start.x;
        let value = match self {
            Self::Price => axes.price_at((start.y + down).clamp(0.0, axes.strip_top() + STRIP)),
            _ => float(start.value) + (axes.volume_at(across) - axes.volume_at(0.0)) * start.sense,
        };
        let step = self.step(axes);
        written((value / step).round() * step)
    }
}

/// `held` keeps the axes as they were when a drag began, so that the chart does not move under the pointer.
pub fn handle_view(
    play: Play,
    picture: Memo<Shared<Picture>>,
    held: RwSignal<Option<Axes>>,
    handle: Handle,
) -> impl IntoView {
    let placed = Memo::new(move |_| handle.place(play, &picture.read()));
    let at = move || placed.get().unwrap_or_default();
    let start = StoredValue::new(None::<(Placed, i32, i32)>);
    let take_hold = move |event: web_sys::PointerEvent| {
        drop(event_target::<web_sys::Element>(&event).set_pointer_capture(event.pointer_id()));
        start.set_value(Some((at(), event.client_x(), event.client_y())));
        let axes = picture.read().axes.clone();
        held.set(Some(axes));
    };
    let drag = move |event: web_sys::PointerEvent| {
        let Some(((from, x, y), axes)) = start.get_value().zip(held.get()) else { return };
        let moved = (f64::from(event.client_x() - x), f64::from(event.client_y() - y));
        let value = handle.dragged(&axes, from, moved);
        if moved != (0.0, 0.0) && value != at().value {
            handle.set(play, value);
        }
    };
    let let_go = move |_| {
        start.set_value(None);
        held.set(None);
    };
    let press = move |event: web_sys::KeyboardEvent| {
        let steps = match &*event.key() {
            "ArrowUp" => 1.0,
            "ArrowDown" => -1.0,
            "ArrowRight" => at().sense,
            "ArrowLeft" => -at().sense,
            "PageUp" => 10.0,
            "PageDown" => -10.0,
            _ => return,
        };
        event.prevent_default();
        let step = handle.step(&picture.read().axes);
        handle.set(play, at().value + written(step * steps));
    };
    let in_words =
        move || if handle == Handle::Price { price(at().value.into()) } else { mwh(at().value.into()) };
    let (least, most) = handle.range();
    let percent = move |length: f64, whole: fn(&Axes) -> f64| {
        format!("{}%", written(length / whole(&picture.read().axes) * 100.0))
    };
    view! {
        <div
            class=if handle == Handle::Price { "handle is-upright" } else { "handle" }
            role="slider"
            tabindex="0"
            aria-label=handle.label()
            aria-valuemin=least.to_string()
            aria-valuemax=most.to_string()
            aria-valuenow=move || at().value.to_string()
            aria-valuetext=in_words
            hidden=move || placed.read().is_none()
            style:left=move || percent(at().x, |axes| axes.width)
            style:top=move || percent(at().y, |axes| axes.height)
            on:pointerdown=take_hold
            on:pointermove=drag
            on:lostpointercapture=let_go
            on:keydown=press
        ></div>
    }
}
