//! The chart of price against volume. Each action is a bar as wide as its volume and as tall as its price.

mod axes;
mod bars;
mod canvas;
mod handles;
mod lens;
mod notes;
mod picture;

use cashout::Stage;
use leptos::prelude::*;
use wasm_bindgen::closure::Closure;

use self::axes::Axes;
use self::canvas::{Path, Text, tenths};
use self::handles::{Handle, handle_view};
use self::picture::Picture;
use super::play::Play;
use crate::browser::host;
use crate::parts::{unique_id, written};
use crate::state::Shared;

/// Until the chart has been measured, and while it is hidden.
const USUAL_WIDTH: f64 = 640.0;

/// It has a caption only if it has `children`, which end that.
#[component]
pub fn StackChart(play: Play, #[prop(optional)] children: Option<Children>) -> impl IntoView {
    let (plot, width) = (NodeRef::<leptos::html::Div>::new(), RwSignal::new(USUAL_WIDTH));
    Effect::new(move || {
        let resize = Closure::<dyn Fn(f64)>::new(move |measured: f64| _ = width.try_set(measured.max(240.0)));
        // In a low window the plot is scaled down from this width.
        plot.get()
            .and_then(|plot| plot.parent_element())
            .inspect(|figure| host::watch_width(figure, &resize.into_js_value()));
    });
    let held = RwSignal::new(None::<Axes>);
    let picture = Memo::new(move |_| {
        let shown = play.shown.get();
        let axes = held.get().unwrap_or_else(|| Axes::new([&play.baseline.read(), &shown], width.get()));
        Shared::new(Picture::new(&shown, play.stage.get(), play.chosen.get(), axes))
    });
    // Bars slide to a new stage, but follow an edit or a new width at once.
    let motion = Memo::new(move |last: Option<&(Stage, bool)>| {
        let stage = play.stage.get();
        (stage, !picture.read().is_crowded && last.is_some_and(|last| last.0 != stage))
    });

    let choose = move |event: web_sys::MouseEvent| {
        let Some(bounds) = plot.get().map(|plot| plot.get_bounding_client_rect()) else { return };
        let picture = picture.get();
        play.chosen.set(
            picture
                .row_at((f64::from(event.client_x()) - bounds.left()) / bounds.width() * picture.axes.width),
        );
    };
    let save = move |_| {
        let stage = play.stage.get();
        let title = format!("Stage {}: {}", stage.number(), stage.title());
        let file = plot.get().map(|plot| host::chart_as_file(&plot, &title)).unwrap_or_default();
        host::download(&format!("stack-{}.svg", stage.slug()), "image/svg+xml", file.as_bytes());
    };
    // Hidden views stay in the page, and a pattern in one of those would not be drawn.
    let hatching = unique_id();
    let fill = format!("url(#{hatching})");
    let paths = move || {
        let path = |Path { class, outline }: &Path| {
            view! { <path class=class.clone() d=outline.clone() fill=class.starts_with("hatch").then(|| fill.clone()) /> }
        };
        picture.read().canvas.paths.iter().map(path).collect_view()
    };
    let texts = move || {
        let text = |Text { class, x, y, text }: &Text| {
            view! { <text class=*class x=tenths(*x).to_string() y=tenths(*y).to_string()>{text.clone()}</text> }
        };
        picture.read().canvas.texts.iter().map(text).collect_view()
    };
    let view_box =
        move || picture.with(|it| format!("0 0 {} {}", tenths(it.axes.width), tenths(it.axes.height)));
    view! {
        <figure class="chart" class:is-sliding=move || motion.get().1>
            <div class="chart-plot" node_ref=plot style=("--aspect", move || picture.with(|it| written(it.axes.width / it.axes.height).to_string()))>
                <svg viewBox=view_box role="img" aria-label=move || picture.read().description.clone() on:click=choose>
                    <pattern id=hatching width="70" height="70" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
                        <path class="stripe" d="M0 0H16V70H0Z" />
                    </pattern>
                    <g>{paths}</g>
                    <g>{texts}</g>
                </svg>
                {Handle::ALL.map(|handle| handle_view(play, picture, held, handle))}
            </div>
            {children.map(|children| view! {
                <figcaption class="hint">
                    "Choose a bar to change it. " <button class="link" on:click=save>"Save as SVG"</button> " " {children()}
                </figcaption>
            })}
        </figure>
    }
}
