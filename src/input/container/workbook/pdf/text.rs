//! Gathers a page's glyphs into cells, by the gaps between them.

use hayro_interpret::font::{Glyph, GlyphRun};
use hayro_interpret::hayro_cmap::BfString;
use hayro_interpret::hayro_syntax::object::dict::keys::CONTENTS;
use hayro_interpret::hayro_syntax::page::Page;
use hayro_interpret::kurbo::{Affine, BezPath, Point, Rect};
use hayro_interpret::{
    BlendMode, ClipPath, Context, Device, DrawMode, DrawProps, Image, ImageDrawProps, InterpreterCache,
    InterpreterSettings, SoftMask, TransformExt, interpret_page,
};

use super::{ANOTHER_COPY, damaged, past_the_limit};
use crate::model::{Problem, limits};

/// A glyph is drawn on a square of this many units.
const EM: f64 = 1000.0;
/// A page with no text and more curves than this may have had its text turned into outlines.
const FEW_CURVES: usize = 50;

/// Some text on one baseline. Lengths are in points, from the top left as the text is read.
#[derive(Clone, Default)]
pub struct Cell {
    pub text: String,
    pub left: f64,
    pub right: f64,
    pub baseline: f64,
    pub size: f64,
    /// The direction of the text, in degrees.
    pub angle: i32,
}

impl Cell {
    /// A heading that overflows may touch the next one. It then ends at its unit.
    pub fn ends_before(&self, next: &Self) -> bool {
        self.text.ends_with(')') && next.text.starts_with(char::is_uppercase)
    }
}

#[derive(Default)]
pub struct PageText {
    /// In the order drawn.
    pub cells: Vec<Cell>,
    pub has_a_large_picture: bool,
}

#[derive(Default)]
struct Recorder {
    /// One for each glyph.
    glyphs: Vec<Cell>,
    room: usize,
    curves: usize,
    picture_area: f64,
    has_unknown_glyphs: bool,
    has_hidden_text: bool,
}

/// `room` is how many more glyphs the file may have.
pub fn read<'a>(
    page: &Page<'a>,
    cache: &InterpreterCache<'a>,
    room: &mut usize,
) -> Result<PageText, Problem> {
    if page.raw().contains_key(CONTENTS) && page.page_stream().is_none() {
        return Err(damaged());
    }
    let (width, height) = page.render_dimensions();
    let bounds = Rect::new(0.0, 0.0, width.into(), height.into());
    let upright = page.initial_transform(true).to_kurbo();
    let mut context = Context::new(upright, bounds, cache, page.xref(), InterpreterSettings::default());
    let mut recorder = Recorder { room: *room, ..Recorder::default() };
    interpret_page(page, &mut context, &mut recorder);

    let Recorder { glyphs, curves, picture_area, has_unknown_glyphs, has_hidden_text, .. } = recorder;
    let too_many = || past_the_limit(format!("has more than {} characters", limits::PDF_GLYPHS));
    *room = room.checked_sub(glyphs.len()).ok_or_else(too_many)?;
    let (cells, has_a_large_picture) = (joined(glyphs), picture_area * 5.0 > bounds.area());
    // Hidden text over a picture is some program's guess at a scan.
    if cells.is_empty() && (picture_area > 0.0 || curves > FEW_CURVES)
        || has_hidden_text && has_a_large_picture
    {
        let cause = "This page is a scan or a picture, so its figures cannot be read for certain.";
        let cure = format!("{ANOTHER_COPY} If the page has no amounts, print the other pages to a new PDF.");
        return Err(Problem::new(cause, cure));
    } else if has_unknown_glyphs {
        return Err(Problem::new(
            "This page has a font that does not say which characters it draws.",
            ANOTHER_COPY,
        ));
    }
    Ok(PageText { cells, has_a_large_picture })
}

/// Most programs draw the spaces in a cell, so any other gap ends it. Where none are drawn, only a wide gap does.
fn joined(glyphs: Vec<Cell>) -> Vec<Cell> {
    let is_a_space = |glyph: &Cell| glyph.text.trim().is_empty();
    let widest_gap = if glyphs.iter().any(is_a_space) { 0.2 } else { 0.6 };
    let (mut cells, mut spaces, mut end) = (Vec::<Cell>::new(), 0, 0.0);
    for glyph in glyphs {
        if is_a_space(&glyph) {
            (spaces, end) = (spaces + 1, glyph.right);
            continue;
        }
        let (gap, widest) = ((glyph.left - end) / glyph.size, if spaces > 0 { 0.5 } else { widest_gap });
        let continues = |cell: &&mut Cell| {
            cell.angle == glyph.angle
                && (cell.baseline - glyph.baseline).abs() < glyph.size * 0.45
                && (-0.3..widest).contains(&gap)
                && (-0.3..1.0).contains(&((glyph.left - cell.right) / glyph.size))
                && spaces < 3
                && (spaces > 0 || !cell.ends_before(&glyph))
        };
        end = glyph.right;
        match cells.last_mut().filter(continues) {
            Some(cell) => {
                cell.text.extend((spaces > 0 || gap > 0.2).then_some(' '));
                cell.text += &glyph.text;
                cell.right = glyph.right;
            }
            None => cells.push(glyph),
        }
        spaces = 0;
    }
    cells
}

impl Recorder {
    fn record(&mut self, glyph: &Glyph, transform: Affine) {
        let advance = match glyph {
            Glyph::Outline(glyph) => glyph.advance_width(),
            Glyph::Type3(glyph) => glyph.advance_width(),
        };
        let text = match glyph.as_unicode() {
            Some(BfString::Char(character)) => character.into(),
            Some(BfString::String(text)) => text,
            None => char::REPLACEMENT_CHARACTER.into(),
        };
        let is_unknown = text.contains(|c: char| c == char::REPLACEMENT_CHARACTER || c.is_control());
        self.has_unknown_glyphs |=
            is_unknown && !matches!(glyph, Glyph::Outline(it) if it.outline().is_empty());

        let angle = (transform * Point::new(1.0, 0.0) - transform * Point::ZERO).angle();
        let level = Affine::rotate(-angle);
        let [start, end, top] = [(0.0, 0.0), (advance.map_or(EM / 2.0, f64::from), 0.0), (0.0, EM)]
            .map(|point| level * transform * Point::from(point));
        let size = (start.y - top.y).abs();
        if size.is_normal() && (start.x + end.x + start.y).is_finite() && self.glyphs.len() <= self.room {
            let text = if is_unknown { " ".into() } else { text };
            let angle = (angle.to_degrees().round() as i32).rem_euclid(360);
            self.glyphs.push(Cell { text, left: start.x, right: end.x, baseline: start.y, size, angle });
        }
    }
}

impl<'a> Device<'a> for Recorder {
    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        if matches!(mode, DrawMode::Invisible) {
            self.has_hidden_text = true;
            return;
        }
        run.glyphs().iter().for_each(|glyph| self.record(glyph, props.transform * glyph.transform()));
    }

    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        self.picture_area +=
            props.transform.determinant().abs() * f64::from(image.width()) * f64::from(image.height());
    }

    fn draw_path(&mut self, path: &BezPath, _: DrawProps<'a>, _: &DrawMode) {
        self.curves += path.elements().len().saturating_sub(5);
    }

    fn push_clip_path(&mut self, _: &ClipPath) {}

    fn pop_clip(&mut self) {}

    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'a>>, _: BlendMode) {}

    fn pop_transparency_group(&mut self) {}
}
