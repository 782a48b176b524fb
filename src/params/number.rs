//! Numbers as people write them: with a point or a comma, and with or without thousands marks.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Plain(f64),
    /// "1,500" is fifteen hundred to some, and one and a half to others.
    Ambiguous {
        thousands: f64,
        decimal: f64,
    },
}

pub fn read(text: &str) -> Option<Number> {
    if let Ok(number) = text.parse() {
        return Some(Number::Plain(number));
    }
    // The last two are the no-break spaces that spreadsheets put between thousands.
    let text = text.replace(['\'', '\u{a0}', '\u{202f}'], " ");
    let with_point = [',', ' '].into_iter().find_map(|mark| read_with(&text, mark, '.'));
    let with_comma = ['.', ' '].into_iter().find_map(|mark| read_with(&text, mark, ','));
    match (with_point, with_comma) {
        (Some(thousands), Some(decimal)) if thousands != decimal => {
            Some(Number::Ambiguous { thousands, decimal })
        }
        _ => with_point.or(with_comma).map(Number::Plain),
    }
}

fn read_with(text: &str, thousands_mark: char, decimal_mark: char) -> Option<f64> {
    let (whole, fraction) = text.split_once(decimal_mark).unwrap_or((text, ""));
    let groups: Vec<&str> = whole.trim_start_matches(['-', '+']).split(thousands_mark).collect();
    if let [first, _, ..] = groups[..] {
        let starts_well = (1..=3).contains(&first.len()) && !first.starts_with('0');
        if !starts_well || groups[1..].iter().any(|group| group.len() != 3) {
            return None;
        }
    }
    format!("{}.{fraction}", whole.replace(thousands_mark, "")).parse().ok()
}
