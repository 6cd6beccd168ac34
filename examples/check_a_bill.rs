//! Checks a made-up bill, and answers the question that it raises.

use cashout::{CheckOptions, Source, check};

const PRICES: &str = "date,period,system price\n2024-01-15,1,80\n2024-01-15,2,90\n2024-01-15,3,100\n";
const BILL: &str =
    "date,period,imbalance,amount\n2024-01-15,1,2,-152\n2024-01-15,2,3,-256.50\n2024-01-15,3,1,-95\n";

fn main() -> Result<(), cashout::Error> {
    let sources = [Source::new("bill.csv", BILL), Source::new("prices.csv", PRICES)];
    let report = check(&sources, &CheckOptions::default())?;
    println!("{}", report.verdict.headline);

    // A real program would put the answers to its user. Each carries the options that give it.
    for answer in report.questions.iter().flat_map(|question| &question.answers) {
        if let Some(options) = &answer.options {
            println!("{}\n  {}", answer.text, check(&sources, options)?.verdict.headline);
        }
    }
    Ok(())
}
