//! What the words in a header mean.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Heading {
    /// No text, or pandas' "Unnamed: 0".
    Blank,
    /// Names or numbers the buyers.
    Buyer,
    Good,
    Value,
    Budget,
    Supply,
    Total,
    /// Notes beside the data.
    Remark,
    Other,
}

const BUYERS: [&str; 20] = [
    "buyer",
    "id",
    "name",
    "index",
    "idx",
    "row",
    "#",
    "no",
    "nr",
    "agent",
    "bidder",
    "customer",
    "respondent",
    "participant",
    "person",
    "user",
    "job",
    "advertiser",
    "tenant",
    "player",
];

/// Lower-case words, without a unit in brackets.
fn words(text: &str) -> Vec<String> {
    let text = text.split(['(', '[']).next().unwrap_or("").to_lowercase();
    let words = text.split(|character: char| !character.is_alphanumeric() && character != '#');
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

impl Heading {
    pub fn of(text: &str) -> Self {
        if text.is_empty() {
            return Self::Blank;
        }
        if text.len() > 40 || !text.contains(|character: char| character.is_alphabetic() || character == '#') {
            return Self::Other;
        }
        let words = words(text);
        let words: Vec<&str> = words.iter().map(|word| word.strip_suffix('s').unwrap_or(word)).collect();
        match words[..] {
            ["unnamed", _] => Self::Blank,
            ["budget"] | ["budget", "usd" | "eur" | "gbp"] | ["buyer", "budget"] => Self::Budget,
            ["supply" | "supplie"] => Self::Supply,
            ["total" | "sum" | "all" | "average" | "avg" | "mean" | "median"] | ["grand", "total"] => Self::Total,
            ["good" | "item" | "product" | "resource" | "variable", ref rest @ ..]
                if matches!(rest, [] | ["id" | "name"]) =>
            {
                Self::Good
            }
            ["note" | "remark" | "comment" | "description" | "email" | "timestamp"] => Self::Remark,
            ["value" | "valuation" | "utility" | "wtp" | "need" | "bid"] => Self::Value,
            [word] | [word, "id" | "name" | "no" | "number" | "good"] if BUYERS.contains(&word) => Self::Buyer,
            [word] if word.strip_suffix("id").is_some_and(|stem| BUYERS.contains(&stem)) => Self::Buyer,
            _ => Self::Other,
        }
    }
}

/// Whether a name that is read as a good or a buyer may have been meant as `role`.
pub fn hints_at(text: &str, role: Heading) -> bool {
    let clues: &[&str] = match role {
        Heading::Budget => &["budget", "income", "wealth", "money", "funds", "endowment"],
        _ => &["supply", "capacity", "stock", "quantity", "available"],
    };
    let resembles = |word: &String| clues.contains(&word.as_str()) || strsim::damerau_levenshtein(word, clues[0]) <= 1;
    text.len() <= 40 && words(text).iter().any(resembles)
}
