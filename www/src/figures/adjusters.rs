//! The scarcity price, the start-up adjuster and the Market Price, each with its way of embedding a calculator's result.

use cashout::internal::adjusters::{
    Bpa, Curve, Instruction, MarketIndex, Method, Point, Provider, Scarcity, start_up_hours,
};
use cashout::internal::input::record::Record;
use cashout::internal::model::limits;
use cashout::internal::output::figures::{headline, mwh, number, or_blank, price};
use cashout::{Decimal, Price, PriceOptions, Problem};
use rust_decimal::dec;

use super::{Control, Lesson, Outcome, Values, figure};
use crate::parts::Embed;
use crate::parts::embed::{self, Given, Row, text};
use crate::pictures;

pub static SCARCITY: Lesson = Lesson {
    name: "scarcity",
    example: "margin,probability",
    source: "",
    control: Control {
        label: "De-rated margin",
        start: |_| dec!(1283),
        stops: [dec!(0), dec!(3000), dec!(50)],
        is_open: true,
        show: |it| number(it, 0, 0) + " MW",
    },
    work: scarcity,
};

pub static BPA: Lesson = Lesson {
    name: "bpa",
    example: include_str!("../../../samples/start-up-instructions.csv"),
    source: "The figures are those of Elexon's guidance.",
    control: Control {
        label: "Hours for which the plant is wanted",
        start: |_| dec!(2),
        stops: [dec!(0.5), dec!(8), dec!(0.5)],
        is_open: true,
        show: |it| number(it, 0, 2),
    },
    work: bpa,
};

pub static MARKET_PRICE: Lesson = Lesson {
    name: "market-price",
    example: include_str!("../../../samples/market-index.csv"),
    source: "The exchanges and their trades are made up.",
    control: Control {
        label: "Least volume that counts",
        start: |_| dec!(25),
        stops: [dec!(0), dec!(1000), dec!(25)],
        is_open: true,
        show: |it| mwh(it.into()),
    },
    work: market_price,
};

fn scarcity(rows: &[Row], options: &PriceOptions, margin: Decimal) -> Result<Outcome, Problem> {
    let point =
        |row: &Row| Ok(Point { margin: figure(row, 0, limits::POWER)?, lolp: figure(row, 1, Decimal::ONE)? });
    let mut points = rows.iter().map(point).collect::<Result<Vec<_>, Problem>>()?;
    points.sort_by_key(|point| point.margin);
    let curve = if points.is_empty() { Curve::Normal } else { Curve::Table(points.into()) };
    let it = Scarcity::at(margin, options.when(), options.voll, &curve)?;
    let (lolp, voll) = (it.loss_of_load_probability.unwrap_or_default(), it.value_of_lost_load);
    let chance = lolp * Decimal::ONE_HUNDRED;
    Ok(Outcome {
        picture: pictures::curve(&it),
        answer: format!(
            "A {}% chance of a shortage, times {}, is {} a MWh.",
            number(chance, 0, 4),
            price(voll),
            headline(it.reserve_scarcity_price)
        ),
        values: Values::default()
            .number("deratedMargin", margin)
            .places("lossOfLoadProbability", lolp, 0, 4)
            .places("percentChance", chance, 0, 4)
            .number("valueOfLostLoad", voll)
            .pounds("reserveScarcityPrice", it.reserve_scarcity_price),
    })
}

pub fn embed_scarcity(it: &Scarcity) -> Option<Embed> {
    let margin = it.derated_margin.filter(|_| it.method != Method::Published)?;
    let points = if let Curve::Table(points) = &it.curve { &points[..] } else { &[] };
    let rows = points.iter().map(|point| vec![point.margin.to_string(), point.lolp.to_string()]).collect();
    Some(
        Embed::new(SCARCITY.name, Given { rows, ..Given::default() })
            .with("value", margin)
            .with("voll", it.value_of_lost_load),
    )
}

fn bpa(rows: &[Row], _: &PriceOptions, window: Decimal) -> Result<Outcome, Problem> {
    const MOST_HOURS: Decimal = dec!(1000);
    let instruction = |row: &Row| {
        let times: Row = [3, 4].map(|at| text(row, at).trim_start_matches("T-").into()).into();
        let (start, cancelled) = (figure(&times, 0, MOST_HOURS)?, embed::number(&times, 1, MOST_HOURS)?);
        if cancelled.unwrap_or_default() > start {
            let cure = "Give its start as more hours ahead than its cancellation.";
            return Err(Problem::new("An instruction ends before it starts.", cure).in_option("read"));
        }
        Ok(Instruction {
            unit: text(row, 0).into(),
            capacity: figure(row, 1, limits::POWER)?,
            hourly_fee: figure(row, 2, limits::PRICE)?.into(),
            start,
            cancelled,
            window: None,
            opens: None,
        })
    };
    limits::check_option("value", Some(window), dec!(0.01)..=MOST_HOURS)?;
    let instructions = rows.iter().map(instruction).collect::<Result<Vec<_>, Problem>>()?;
    let hours = start_up_hours(&Record::numbered(instructions), window)?;
    let total: Price = hours.iter().map(|hour| hour.rate).sum();
    Ok(Outcome {
        picture: pictures::start_up(&hours),
        answer: format!("Warming the plant adds {} a MWh to the price.", headline(total)),
        values: Values::default().pounds("startUp", total).number("windowHours", window),
    })
}

pub fn embed_bpa(it: &Bpa) -> Option<Embed> {
    let row = |it: &Instruction| {
        vec![
            it.unit.clone(),
            it.capacity.to_string(),
            it.hourly_fee.to_string(),
            it.start.to_string(),
            or_blank(it.cancelled),
        ]
    };
    let given = Given { rows: it.instructions.iter().map(row).collect(), ..Given::default() };
    Some(Embed::new(BPA.name, given).with("value", it.window_hours?))
}

fn market_price(rows: &[Row], options: &PriceOptions, threshold: Decimal) -> Result<Outcome, Problem> {
    let provider = |row: &Row| {
        let (price, volume) =
            (figure(row, 1, limits::PRICE)?.into(), figure(row, 2, limits::VOLUME)?.abs().into());
        Ok(Provider { data_provider: text(row, 0).into(), price, volume })
    };
    let providers = rows.iter().map(provider).collect::<Result<_, Problem>>()?;
    let index = MarketIndex::new(options.when(), providers, threshold.into());
    let values = Values::default().number("threshold", threshold).number("volume", index.liquid_volume());
    let (answer, values) = match index.market_price {
        Some(it) => (
            format!("{} counts, at an average of {}.", mwh(index.liquid_volume()), headline(it)),
            values.pounds("marketPrice", it),
        ),
        None => (
            "No exchange traded enough, so there is no Market Price.".into(),
            values.word("marketPrice", "none"),
        ),
    };
    Ok(Outcome { picture: pictures::providers(&index), answer, values })
}

pub fn embed_market_price(index: &MarketIndex) -> Embed {
    let row = |it: &Provider| vec![it.data_provider.clone(), it.price.to_string(), it.volume.to_string()];
    let given = Given { rows: index.providers.iter().map(row).collect(), ..Given::default() };
    Embed::new(MARKET_PRICE.name, given).with("value", index.liquidity_threshold)
}
