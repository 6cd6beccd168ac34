//! Made-up statements of each kind, worked out here, with at most one figure or row changed.

use cashout::{Date, Decimal, Source};
use fastrand::Rng;
use jiff::ToSpan;
use rust_decimal::{RoundingStrategy, dec};

use crate::questions::bill::workbook;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// A cover of quantities and rates, half-hourly imbalance, and the owner's meter file.
    Offtaker,
    /// Forty columns, and a cover whose lines are a share of their sums.
    Optimiser,
    /// One line at the system price, and only the meter file behind it.
    Spill,
    /// A consumer's two sites, with a second run for one day and totals among the lines.
    Supplier,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    Add,
    Reverse,
    Repeat,
    Delete,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Level {
    Volume,
    HalfHour,
    Line,
    Sum,
}

#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub level: Level,
    /// Which of that level's figures, counted from 0.
    pub place: usize,
    pub edit: Edit,
    /// The sums above it are worked out from it as changed.
    pub is_carried: bool,
}

#[derive(Default)]
pub struct Made {
    change: Option<Change>,
    /// How many figures there are at each level.
    pub counts: [usize; 4],
    pub cover: String,
    pub lines: String,
    pub meter: String,
    prices: String,
    /// What is asked for, less the VAT that follows from the net. Positive when you pay.
    pub asked: Decimal,
}

fn pence(amount: Decimal) -> Decimal {
    amount.round_dp_with_strategy(2, RoundingStrategy::MidpointAwayFromZero)
}

impl Made {
    /// A month in which the clocks change.
    pub fn new(kind: Kind, seed: u64, change: Option<Change>) -> Self {
        let (mut made, random) = (Self { change, ..Self::default() }, &mut Rng::with_seed(seed));
        let (month, odd_day, odd_periods) = [(3, 31, 46), (10, 27, 50)][seed as usize % 2];
        let days = jiff::civil::date(2024, month, 1).series(1.day()).take(31);
        let periods = days.flat_map(|day| {
            (1..=if day.day() == odd_day { odd_periods } else { 48 }).map(move |it| (day, it))
        });
        let periods: Vec<_> =
            periods.map(|(day, period)| (day, period, Decimal::new(random.i64(1_000..20_000), 2))).collect();
        made.prices = periods.iter().fold("Date,Period,System price\n".into(), |all, it| {
            all + &format!("{},{},{}\n", it.0, it.1, it.2)
        });
        made.cover = format!(
            "Made-up Trading Ltd\nSelf-billing invoice\nPeriod,01/{month:02}/2024 to 31/{month:02}/2024\n\n"
        );
        match kind {
            Kind::Offtaker | Kind::Spill => made.generator(&periods, random, kind == Kind::Spill),
            Kind::Optimiser => made.battery(&periods, random),
            Kind::Supplier => made.consumer(&periods, random),
        }
        made
    }

    /// The files apart, or the cover and the half-hours as one workbook.
    pub fn sources(&self, is_joined: bool) -> Vec<Source> {
        let files = [
            ("cover", &self.cover),
            ("lines", &self.lines),
            ("meter", &self.meter),
            ("prices", &self.prices),
        ];
        let mut files = Vec::from_iter(
            files.into_iter().filter(|file| !file.1.is_empty()).map(|(name, text)| (name, text.as_str())),
        );
        let book = (is_joined && !self.cover.is_empty())
            .then(|| Source::new("book", workbook(&files.drain(..2).collect::<Vec<_>>())));
        book.into_iter().chain(files.into_iter().map(|(name, text)| Source::new(name, text))).collect()
    }

    /// A figure as shown, as it is carried up, and how often its row is shown and is carried up.
    fn figure(&mut self, level: Level, right: Decimal) -> (Decimal, Decimal, [usize; 2]) {
        let place = self.counts[level as usize];
        self.counts[level as usize] += usize::from(!right.is_zero());
        let Some(change) =
            self.change.filter(|it| (it.level, it.place) == (level, place) && !right.is_zero())
        else {
            return (right, right, [1, 1]);
        };
        let (shown, times) = match change.edit {
            Edit::Add => (right + if level == Level::Volume { dec!(1) } else { dec!(100) }, 1),
            Edit::Reverse => (-right, 1),
            Edit::Repeat => (right, 2),
            Edit::Delete => (right, 0),
        };
        if change.is_carried { (shown, shown, [times; 2]) } else { (shown, right, [times, 1]) }
    }

    /// Adds a row to the cover, or else to the table, and returns what it adds to the sums above it.
    fn row(&mut self, level: Level, left: &str, right: Decimal) -> Decimal {
        let (shown, carried, [times, counted]) = self.figure(level, pence(right));
        *if self.cover.is_empty() { &mut self.lines } else { &mut self.cover } +=
            &format!("{left},{shown}\n").repeat(times);
        if level == Level::Sum { carried } else { carried * Decimal::from(counted) }
    }

    fn totals(&mut self, gap: &str, lines: Decimal, total: &str, sign: Decimal) {
        let net = self.row(Level::Sum, &format!("Net{gap}"), lines);
        let vat = self.row(Level::Sum, &format!("VAT at 20%{gap}"), net / dec!(5));
        self.asked =
            sign * (self.row(Level::Sum, &format!("{total}{gap}"), net + vat) - pence(net / dec!(5)));
    }

    fn generator(&mut self, periods: &[(Date, i32, Decimal)], random: &mut Rng, is_spill: bool) {
        let [mut export, mut sold, mut imbalance] = [Decimal::ZERO; 3];
        self.meter = "MPAN,Date,Period,Export (kWh)\n".into();
        self.lines = "Date,Period,Export (MWh),Sold (MWh),Imbalance payment (£)\n".into();
        for &(day, period, price) in periods {
            let metered = Decimal::new(random.i64(200..9_000), 3);
            let contract = if is_spill {
                Decimal::ZERO
            } else {
                (metered + Decimal::new(random.i64(-9..14), 1)).round_dp(1).abs()
            };
            let (shown, volume, _) = self.figure(Level::Volume, metered);
            let due = (volume - contract) * price;
            let (amount, carried, [times, counted]) =
                if is_spill { (due, due, [1, 1]) } else { self.figure(Level::HalfHour, pence(due)) };
            self.meter += &format!("1000000000017,{day},{period},{}\n", (metered * dec!(1000)).normalize());
            self.lines += &format!("{day},{period},{shown},{contract},{amount}\n").repeat(times);
            let counted = Decimal::from(counted);
            (export, sold, imbalance) =
                (export + volume * counted, sold + contract * counted, imbalance + carried * counted);
        }
        self.cover += "Description,Quantity (MWh),Rate (£/MWh),Amount (£)\n";
        let mut lines = Decimal::ZERO;
        if is_spill {
            self.lines.clear();
            lines += self.row(Level::Line, &format!("Export at the system sell price,{export},"), imbalance);
        } else {
            lines += self.row(Level::Line, "Imbalance,,", imbalance);
            lines +=
                self.row(Level::Line, &format!("Energy at the fixed price,{sold},71.25"), sold * dec!(71.25));
        }
        lines += self.row(Level::Line, &format!("Management fee,{export},-1.45"), export * dec!(-1.45));
        self.totals(",,", lines, "Total payable to you", dec!(-1));
    }

    /// Each market's price, MW and revenue are far apart, and the invoice's labels are not the columns' headings.
    fn battery(&mut self, periods: &[(Date, i32, Decimal)], random: &mut Rng) {
        let names =
            ["Alpha", "Bravo", "Carol", "Delta", "Echo", "Fox", "Golf", "Hotel", "India", "Juliet", "Kilo"];
        let headed = |what: &dyn Fn(usize) -> &'static str| {
            (0..).zip(names).map(|(at, name)| format!(",{name} {}", what(at))).collect::<String>()
        };
        let [prices, volumes, revenues] = [
            headed(&|_| "price"),
            headed(&|at| if at < 4 { "MW" } else { "availability" }),
            headed(&|_| "revenue"),
        ];
        self.lines = format!(
            "Date,Period{prices},SSP,SBP{volumes},Output (MWh),State of charge{revenues},Imbalance revenue,Imbalance charge\n"
        );
        let mut sums = [Decimal::ZERO; 13];
        for &(day, period, price) in periods {
            let prices: [Decimal; 11] = std::array::from_fn(|at| {
                Decimal::new(random.i64(if at < 4 { 2_000..15_000 } else { 50..900 }), 2)
            });
            let volumes: [Decimal; 11] = std::array::from_fn(|at| match at {
                _ if at > 8 || random.bool() => Decimal::ZERO,
                0..4 => Decimal::new(random.i64(-35..40), 1),
                _ => random.i64(1..8).into(),
            });
            let imbalance = Decimal::new(random.i64(-400..400), 3);
            let output = volumes[..4].iter().sum::<Decimal>() / dec!(2) + imbalance;
            let due = (0..11).map(|at| volumes[at] * prices[at] / dec!(2));
            let sides = [imbalance.max(Decimal::ZERO) * price, imbalance.min(Decimal::ZERO) * price];
            let amounts: Vec<_> = due.chain(sides).map(|due| self.figure(Level::HalfHour, due)).collect();
            let [times, counted] = amounts.iter().map(|it| it.2).find(|it| *it != [1, 1]).unwrap_or([1, 1]);
            sums.iter_mut().zip(&amounts).for_each(|(sum, amount)| *sum += amount.1 * Decimal::from(counted));
            let cells =
                prices.into_iter().chain([price; 2]).chain(volumes).chain([output, random.i64(5..95).into()]);
            let cells: String =
                cells.chain(amounts.iter().map(|it| it.0)).map(|it| format!(",{}", it.normalize())).collect();
            self.lines += &format!("{day},{period}{cells}\n").repeat(times);
        }
        self.cover += "Item,Amount (£)\n";
        let labels = [
            "Hourly auction",
            "Half-hourly auction",
            "First session",
            "Spot deals",
            "Low one",
            "High one",
            "Low two",
            "High two",
            "Reserve",
            "Low three",
            "High three",
            "Spilled energy",
        ];
        let shared = labels
            .into_iter()
            .zip(sums)
            .map(|(label, sum)| self.row(Level::Line, label, sum * dec!(0.93)))
            .sum();
        let subtotal = self.row(Level::Sum, "Subtotal", shared);
        let top_up = self.row(Level::Line, "Energy bought in", sums[12]);
        self.totals("", subtotal + top_up, "Total payable to you", dec!(-1));
    }

    fn consumer(&mut self, periods: &[(Date, i32, Decimal)], random: &mut Rng) {
        self.cover.clear();
        self.lines = "Site,Run,Date,Period,Consumption (kWh),Purchased (kWh),Imbalance charge (£)\n".into();
        let mut net = Decimal::ZERO;
        for site in ["North Works", "South Works"] {
            let mut sum = Decimal::ZERO;
            for &(day, period, price) in periods {
                let (used, bought) = (random.i64(900..1_600), random.i64(9..12) * 100);
                let left = |run: &str, used: i64| format!("{site},{run},{day},{period},{used},{bought}");
                if day.day() == 5 {
                    self.lines += &format!(
                        "{},{}\n",
                        left("SF", used - 40),
                        pence(Decimal::new(used - 40 - bought, 3) * price)
                    );
                }
                sum += self.row(
                    Level::HalfHour,
                    &left(if day.day() == 5 { "R1" } else { "SF" }, used),
                    Decimal::new(used - bought, 3) * price,
                );
            }
            net += self.row(Level::Sum, &format!("{site} total,,,,,"), sum);
        }
        self.totals(",,,,,", net, "Total to pay", dec!(1));
    }
}
