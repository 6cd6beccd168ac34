//! Spot points over a physical notification, becoming MWh.

use cashout::internal::model::limits;
use cashout::internal::output::figures::{count, list, mwh, price};
use cashout::internal::price::volumes::{Acceptance, BidOfferPair, Profile, Segment, Submission, UnitPeriod};
use cashout::{Decimal, PriceOptions, Problem, SettlementPeriod, Volume};
use rust_decimal::dec;

use super::{Control, Lesson, Outcome, Values, figure};
use crate::parts::embed::Row;
use crate::parts::{Series, Shape, Style, float};
use crate::pictures::{self, Picture};

pub static ACCEPTANCE: Lesson = Lesson {
    name: "acceptance",
    example: "plan,level,width,firstPrice,secondPrice\n100,195,50,60,90",
    source: "The levels are those of Elexon's guidance. The prices are made up.",
    control: Control {
        label: "Length of the acceptance",
        start: |_| dec!(30),
        stops: [dec!(2), dec!(30), dec!(1)],
        is_open: false,
        show: |minutes| format!("{minutes} minutes"),
    },
    work,
};

/// The unit takes this long to reach its new level, and as long to come back.
const RAMP_SECONDS: i64 = 300;

fn work(rows: &[Row], options: &PriceOptions, minutes: Decimal) -> Result<Outcome, Problem> {
    let cell = |at: usize| figure(&rows[0], at, limits::POWER);
    let (plan, level, width) = (cell(0)?, cell(1)?, cell(2)?.abs());
    let period = SettlementPeriod::new(options.date.unwrap_or(jiff::civil::date(2024, 1, 15)), 1)?;
    let (start, cadl) = (period.start().as_second(), options.rules_on(options.date)?.cadl_minutes);
    let profile = |points: &[(i64, Decimal)]| {
        let mut profile = Profile::default();
        for pair in points.windows(2).filter(|pair| pair[0].0 < pair[1].0) {
            let [(from, level_from), (to, level_to)] = [pair[0], pair[1]];
            profile.overlay(Segment { from: start + from, level_from, to: start + to, level_to });
        }
        profile
    };
    let flat = |level: Decimal| profile(&[(0, level), (period.end().as_second() - start, level)]);
    let way = if level < plan { -1 } else { 1 };
    let pair = |number: i8, price: Decimal| {
        (
            number * way,
            BidOfferPair {
                width: flat(width * Decimal::from(way)),
                offer_price: price.into(),
                bid_price: price.into(),
            },
        )
    };
    let submission = Submission { fpn: flat(plan), pairs: [pair(1, cell(3)?), pair(2, cell(4)?)].into() };

    let end = i64::try_from(minutes * dec!(60)).unwrap_or_default();
    let ramp = RAMP_SECONDS.min(end / 2);
    let peak = plan + (level - plan) * Decimal::from(ramp) / Decimal::from(RAMP_SECONDS);
    let spot_points = [(0, plan), (ramp, peak), (end - ramp, peak), (end, plan)];
    let all =
        [Acceptance { number: 1, issued: start, profile: profile(&spot_points), ..Acceptance::default() }];
    let unit = UnitPeriod::new("the unit".into(), period, submission, all.to_vec(), &all, cadl)?;

    let mut chart = pictures::unit(&unit, period);
    let points = spot_points.map(|(time, level)| (time as f64, float(level))).into();
    chart.series.push(Series { name: "Spot points".into(), shape: Shape::Dots, style: Style::Dots, points });
    let volume: Volume = unit.volumes.iter().map(|it| it.volume).sum();
    let parts =
        unit.volumes.iter().map(|it| format!("{} at {}", mwh(it.volume.abs()), price(unit.price_of(it))));
    let (limit, is_flagged) = (count(cadl.into(), "minute"), unit.short[0]);
    let flag = if is_flagged {
        format!("It lasts under {limit}, so it is flagged as too brief.")
    } else {
        String::new()
    };
    let answer = match volume {
        it if it.is_zero() => "The unit keeps to its plan, so nothing is bought or sold.".into(),
        it => {
            let way = if it.is_positive() { "buys" } else { "sells" };
            format!("The system {way} {}: {}. {flag}", mwh(it.abs()), list(parts))
        }
    };
    Ok(Outcome {
        picture: Some(Picture::of_chart("The shaded area is the accepted volume", "", chart)),
        answer,
        values: Values::default()
            .number("volume", volume)
            .number("minutes", minutes)
            .number("plan", plan)
            .number("level", peak)
            .number("width", width)
            .word("flag", if is_flagged { "flagged" } else { "not flagged" }),
    })
}
