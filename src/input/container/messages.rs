//! The BMRS message feed: `time: subject=BMRA.SYSTEM.ISPSTACK, message={K=V,…}`, one to a line.

use std::collections::BTreeMap;

use csv::StringRecord;

use super::{Container, Room, Sheet, count_left_out, note_left_out};
use crate::input::datasets::{self, SENT};
use crate::model::{Problem, limits};

pub const SUBJECT: &str = "subject=BMRA.";

/// One kind of message, and the table that its messages become.
struct Topic {
    name: &'static str,
    layout: &'static str,
    /// `KEY=field`, between spaces. The feed's logs drop the closing brace, so a message is known to
    /// be whole by its having the last of these keys.
    keys: &'static str,
    /// The key of each point's level, for messages that carry a profile.
    level: Option<&'static str>,
}

static TOPICS: [Topic; 8] = [
    Topic {
        name: "ISPSTACK",
        layout: datasets::STACK,
        keys: "SD=settlementDate SP=settlementPeriod BO=side SN=sequenceNumber CI=id NK=acceptanceId NN=bidOfferPairId \
               CF=cadlFlag SO=soFlag PF=storProviderFlag RSP=reserveScarcityPrice IP=originalPrice \
               DA=dmatAdjustedVolume AV=arbitrageAdjustedVolume NV=nivAdjustedVolume PV=parAdjustedVolume \
               FP=finalPrice TM=transmissionLossMultiplier IV=volume",
        level: None,
    },
    Topic {
        name: "DISBSAD",
        layout: datasets::ADJUSTMENTS,
        keys: "SD=settlementDate SP=settlementPeriod AI=id SO=soFlag PF=storProviderFlag DS=dataset JC=cost JV=volume",
        level: None,
    },
    Topic {
        name: "NETBSAD",
        layout: datasets::NET_ADJUSTMENTS,
        keys: "SD=settlementDate SP=settlementPeriod A7=ESCA A8=ESVA A11=SSVA A3=SPA A9=EBCA A10=EBVA A12=SBVA A6=BPA",
        level: None,
    },
    Topic {
        name: "DISEBSP",
        layout: datasets::SYSTEM_PRICES,
        keys: "SD=settlementDate SP=settlementPeriod PB=SBP PS=SSP PD=priceDerivationCode A3=SPA A6=BPA NI=NIV",
        level: None,
    },
    Topic {
        name: "MID",
        layout: datasets::MARKET_INDEX,
        keys: "MI=dataProvider SD=settlementDate SP=settlementPeriod M1=price M2=volume",
        level: None,
    },
    Topic { name: "FPN", layout: datasets::NOTIFICATIONS, keys: "", level: Some("VP") },
    Topic {
        name: "BOD",
        layout: datasets::BID_OFFER_DATA,
        keys: "NN=pairId OP=offer BP=bid",
        level: Some("VB"),
    },
    Topic {
        name: "BOALF",
        layout: datasets::ACCEPTANCES,
        keys: "NK=acceptanceNumber SO=soFlag PF=storProviderFlag TA=acceptanceTime",
        level: Some("VA"),
    },
];

struct Message<'a> {
    sent: &'a str,
    unit: &'a str,
    topic: &'a str,
    values: Vec<(&'a str, &'a str)>,
}

impl<'a> Message<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let (sent, rest) = line.split_once(SUBJECT)?;
        let (subject, body) = rest.split_once('{')?;
        let parts: Vec<&str> = subject.split([',', ' ']).next()?.split('.').take(3).collect();
        let (unit, topic) = match parts[..] {
            ["SYSTEM", topic, ..] => ("", topic),
            [_, unit, topic, ..] => (unit, topic),
            _ => ("", *parts.first()?),
        };
        let values = body
            .trim_end()
            .trim_end_matches('}')
            .split(',')
            .filter_map(|pair| pair.trim().split_once('='))
            .take(limits::MESSAGE_BYTES)
            .collect();
        Some(Self { sent: sent.trim().trim_end_matches(':'), unit, topic, values })
    }

    fn all(&self, key: &str) -> impl Iterator<Item = &'a str> {
        self.values.iter().filter(move |value| value.0 == key).map(|value| value.1)
    }
}

impl Topic {
    fn keys(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.keys.split_whitespace().filter_map(|pair| pair.split_once('='))
    }

    fn headings(&self) -> Vec<String> {
        let profile = ["bmUnit", "timeFrom", "levelFrom", "timeTo", "levelTo"]
            .into_iter()
            .filter(|_| self.level.is_some());
        let named = self.keys().map(|(key, field)| format!("{field} ({key})"));
        named.chain([SENT].into_iter().chain(profile).map(str::to_owned)).collect()
    }

    /// One row, or one for each straight piece of a profile. `None` if the message is cut short.
    fn rows(&self, message: &Message) -> Option<Vec<StringRecord>> {
        let mut shared: StringRecord =
            self.keys().map(|(key, _)| message.all(key).next().unwrap_or_default()).collect();
        shared.push_field(message.sent);
        if let Some((last, _)) = self.keys().last() {
            message.all(last).next()?;
        }
        let Some(level) = self.level else {
            // A stack row's later stages follow its volume, and end with the TLM.
            let is_cut = message.all("DA").next().is_some() && message.all("TM").next().is_none();
            return (!is_cut).then(|| vec![shared]);
        };
        let points: Vec<(&str, &str)> = message.all("TS").zip(message.all(level)).collect();
        let piece = |ends: &[(&str, &str)]| {
            shared.iter().chain([message.unit, ends[0].0, ends[0].1, ends[1].0, ends[1].1]).collect()
        };
        (message.all("NP").next()?.parse() == Ok(points.len()))
            .then(|| points.windows(2).map(piece).collect())
    }
}

pub fn read(text: &str) -> Result<Container, Problem> {
    let mut container = Container::new("BMRS messages", Vec::new());
    let mut sheets = TOPICS.each_ref().map(|topic| Sheet::new(topic.headings(), Vec::new()));
    let (mut left_out, mut room) = (BTreeMap::new(), Room::default());
    let mut has_begun = false;

    for (line, content) in (1..).zip(text.lines()).filter(|(_, content)| !content.trim().is_empty()) {
        has_begun |= content.contains("subject=");
        let message = Message::parse(content);
        let topic =
            message.as_ref().and_then(|message| TOPICS.iter().position(|topic| topic.name == message.topic));
        let cause = match (&message, topic) {
            (Some(message), Some(_)) if content.len() > limits::MESSAGE_BYTES => {
                format!(
                    "This {} message is past the limit of {} bytes.",
                    message.topic,
                    limits::MESSAGE_BYTES
                )
            }
            (Some(message), Some(index)) => match TOPICS[index].rows(message) {
                Some(rows) => {
                    rows.into_iter().try_for_each(|row| sheets[index].push(line, row, &mut room))?;
                    continue;
                }
                None => format!("This {} message is cut short.", message.topic),
            },
            (None, _) if has_begun => "This line is not a BMRS message.".into(),
            _ => {
                count_left_out(&mut left_out, message.map_or("title line", |message| message.topic));
                continue;
            }
        };
        if container.problems.len() < limits::PROBLEMS {
            container
                .problems
                .push(Problem::new(cause, "Copy the whole line again, or delete it.").on_line(line));
        }
    }
    let filled = sheets.into_iter().zip(&TOPICS).filter(|(sheet, _)| !sheet.is_empty());
    container.tables =
        filled.map(|(sheet, topic)| sheet.into_table(topic.name.into(), Some(topic.layout))).collect();
    container.notes.extend(note_left_out(&left_out));
    Ok(container)
}
