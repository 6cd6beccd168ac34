//! The small calculators' subcommands and options, with their help.

use std::path::PathBuf;

use cashout::{Date, Decimal, Reading};
use clap::{Args, Subcommand};

use crate::input::{ReadArguments, date, number, reading};
use crate::output::Format;

#[derive(Subcommand)]
pub enum Command {
    /// Share transmission losses among BM units
    ///
    /// Takes the whole system's units, with the columns bmUnit, tradingUnit, meteredVolume and
    /// transmissionLossFactor. A table of bmUnit, subsidiaryParty and percentage shares out their energy.
    /// With a column of published TLMs, or the Portal's TLM file, some of the units will do.
    #[command(after_help = "Example:\n  cashout losses units.csv shares.csv --format csv")]
    Losses {
        #[command(flatten)]
        selection: Selection,
        #[command(flatten)]
        common: Common,
    },
    /// Compare P109's hedging of losses, which never took effect, with the rule in force
    ///
    /// Takes the same tables as `cashout losses`, with further columns for each unit's hedge. Rows dated
    /// from December 2001 to November 2002 are the metered history.
    #[command(after_help = "Example:\n  cashout hedging units.csv history.csv --date 2006-01-16")]
    Hedging {
        #[command(flatten)]
        selection: Selection,
        #[command(flatten)]
        common: Common,
    },
    /// Turn meter readings into annualised advances and estimated annual consumption
    ///
    /// Takes a table of date and reading, or a D0010 file, and a table of date and coefficient. Columns
    /// called mpan, register and event cover many meters, and changes of supplier, meter and profile class.
    #[command(
        allow_negative_numbers = true,
        after_help = "Example:\n  cashout eac readings.csv coefficients.csv --smoothing 2 --previous-eac 3000"
    )]
    Eac {
        /// The smoothing parameter, which the BSC Panel sets. It has no default
        #[arg(long, value_name = "X", value_parser = number)]
        smoothing: Option<Decimal>,
        /// The EAC at the first reading, kWh, for registers whose rows give none
        #[arg(long, value_name = "X", value_parser = number)]
        previous_eac: Option<Decimal>,
        /// The digits on a register, so that a lower reading is taken for a rollover
        #[arg(long, value_name = "N")]
        digits: Option<u8>,
        #[command(flatten)]
        common: Common,
    },
    /// Build the Buy Price Adjuster from the costs of BM start-up and reserve
    ///
    /// Takes the start-up instructions for one window, with the columns MW, hourlyFee, start, cancelled and
    /// window, or a table with a cost and a volume for each hour that they ran.
    #[command(
        allow_negative_numbers = true,
        after_help = "Example:\n  cashout bpa instructions.csv --reserve 2.60 --price 29.60"
    )]
    Bpa {
        /// The part of the BPA that pays for reserve, £/MWh
        #[arg(long, value_name = "X", value_parser = number)]
        reserve: Option<Decimal>,
        /// A price to add the BPA to, £/MWh
        #[arg(long, value_name = "X", value_parser = number)]
        price: Option<Decimal>,
        #[command(flatten)]
        common: Common,
    },
    /// Find what Supplemental Balancing Reserve added to the BPA, by pricing a period twice
    ///
    /// Takes a stack as `cashout price` does, with SBR or SBR ramp in a column called type.
    #[command(
        allow_negative_numbers = true,
        after_help = "Example:\n  cashout sbr stack.csv --date 2016-11-08 --bpa 0"
    )]
    Sbr {
        #[command(flatten)]
        selection: Selection,
        /// Follow Elexon's running system (live) or the Code's wording (text) where they differ [default: live]
        #[arg(long, value_parser = reading())]
        reading: Option<Reading>,
        /// Loss of Load Probability, from 0 to 1. STOR actions are then taken to be in their window
        #[arg(long, value_name = "X", value_parser = number)]
        lolp: Option<Decimal>,
        /// The BPA before SBR, £/MWh
        #[arg(long, value_name = "X", value_parser = number)]
        bpa: Option<Decimal>,
        /// Market Price, £/MWh
        #[arg(long, value_name = "X", value_parser = number)]
        market_price: Option<Decimal>,
        /// Value of Lost Load, £/MWh [default: the date's]
        #[arg(long, value_name = "X", value_parser = number)]
        voll: Option<Decimal>,
        #[command(flatten)]
        common: Common,
    },
    /// Go from de-rated margin to Loss of Load Probability to Reserve Scarcity Price
    ///
    /// Takes forecasts (forecastHorizon and deratedMargin, or Elexon's LOLPDRM data) and a look-up table
    /// (deratedMargin and lolp). With no table, an unconfirmed normal curve stands in. In place of a margin,
    /// give its parts: deratedGeneration, windForecast, demand, largestLossReserve and nonBmStor.
    #[command(
        allow_negative_numbers = true,
        after_help = "Example:\n  cashout scarcity --margin 1200 --date 2017-01-17"
    )]
    Scarcity {
        #[command(flatten)]
        selection: Selection,
        /// De-rated margin at gate closure, MW, in place of forecasts
        #[arg(long, value_name = "X", value_parser = number)]
        margin: Option<Decimal>,
        /// Value of Lost Load, £/MWh [default: the date's]
        #[arg(long, value_name = "X", value_parser = number)]
        voll: Option<Decimal>,
        #[command(flatten)]
        common: Common,
    },
    /// Work out the Market Price from the index providers' trades
    ///
    /// Takes Elexon's market index data, or a table of dataProvider, price and volume.
    #[command(
        allow_negative_numbers = true,
        after_help = "Example:\n  cashout market-price market-index.csv --format csv"
    )]
    MarketPrice {
        #[command(flatten)]
        selection: Selection,
        /// The liquidity threshold, MWh [default: 25]
        #[arg(long, value_name = "X", value_parser = number)]
        threshold: Option<Decimal>,
        #[command(flatten)]
        common: Common,
    },
}

#[derive(Args)]
pub struct Common {
    /// CSV, TSV, xlsx, xls, ods, JSON or XML, in any order; - is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    /// In text, show the working however many periods or meters there are
    #[arg(long)]
    pub explain: bool,
    #[command(flatten)]
    pub read: ReadArguments,
}

#[derive(Args, Clone, Copy)]
pub struct Selection {
    /// Select this settlement date, or give it to files that have none
    #[arg(long, value_name = "D", value_parser = date)]
    pub date: Option<Date>,
    /// Select this settlement period, or give it to files that have none
    #[arg(long, value_name = "N")]
    pub period: Option<u8>,
}
