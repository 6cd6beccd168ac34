//! A row's cells as dates and times.

use jiff::civil::Date;

use super::{Cell, Column, Row};
use crate::input::conventions::Parsed;
use crate::input::moment::{self, Moment};
use crate::model::LONDON;

impl Row<'_> {
    /// The day in London. A date at midnight is taken as written, whatever its offset.
    pub fn date(&self, column: Column) -> Cell<Date> {
        let day = |moment: Moment| match (moment.time, moment.offset) {
            (Some(time), Some(_)) if time != jiff::civil::Time::midnight() => {
                LONDON.to_datetime(moment.instant()).date()
            }
            _ => moment.date,
        };
        Ok(self.moment(column)?.map(day))
    }

    /// Seconds since 1970 began. With no offset the time is GMT, as in all of Elexon's files.
    pub fn instant(&self, column: Column) -> Cell<i64> {
        Ok(self.moment(column)?.map(|moment| moment.instant().as_second()))
    }

    pub(crate) fn moment(&self, column: Column) -> Cell<Moment> {
        let Some(text) = self.filled(column) else { return Ok(None) };
        if let Some(moment) = moment::parse_iso(text) {
            return Ok(Some(moment));
        }
        match self.conventions.judge_date(text) {
            Parsed::Clear(moment) | Parsed::Ambiguous(moment) => Ok(Some(moment)),
            Parsed::OnlyTheOtherWay => Err(self
                .refuse(
                    column,
                    "has its day and month in the opposite order to the rest of the file",
                    "Correct it, or write every date as in 2024-01-15. If they all have its order, say so.",
                )
                .cured_by("dateOrder")),
            Parsed::Unreadable => {
                Err(self.refuse(column, "is not a date", moment::cure("2024-01-15 or 15/01/2024")))
            }
        }
    }
}
