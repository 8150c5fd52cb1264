//! A message's date, in RFC 5322's form or in any of those that came before it.

use jiff::civil::DateTime;
use jiff::tz::Offset;

use crate::apple::Date;

const MONTHS: [&str; 12] =
    ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];

/// The hours by which a zone is ahead. RFC 5322 has any other name count as UTC.
fn zone_hours(name: &str) -> Option<i32> {
    Some(match name {
        "HST" => -10,
        "AKST" => -9,
        "PST" | "AKDT" => -8,
        "MST" | "PDT" => -7,
        "CST" | "MDT" => -6,
        "EST" | "CDT" => -5,
        "EDT" => -4,
        // `MET DST` is two hours ahead.
        "BST" | "CET" | "MET" | "MEZ" | "WEST" | "DST" => 1,
        "CEST" | "MEST" | "MESZ" | "EET" => 2,
        "EEST" => 3,
        "HKT" => 8,
        "JST" | "KST" => 9,
        "AEST" => 10,
        "AEDT" => 11,
        "NZST" => 12,
        "NZDT" => 13,
        _ => return None,
    })
}

pub fn parse(value: &[u8]) -> Option<Date> {
    let text = String::from_utf8_lossy(value).to_ascii_uppercase();
    let text: String = text
        .split('(')
        .map(|piece| piece.rsplit(')').next().unwrap_or(""))
        .collect::<Vec<_>>()
        .join(" ");
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != ':');
    let (mut numbers, mut month, mut time) = (Vec::<i16>::new(), None, None::<Vec<i8>>);
    let (mut named_hours, mut offset, mut rest) = (0, None, text.as_str());
    let mut sign = None;
    for word in words {
        if word.contains(':') && time.is_none() {
            time = Some(word.split(':').map(|field| field.parse().ok()).collect::<Option<_>>()?);
        } else if let Ok(number) = word.replace(':', "").parse::<i16>() {
            match sign.filter(|_| time.is_some()) {
                Some(sign) => {
                    let number = i32::from(number) * if word.len() <= 2 { 100 } else { 1 };
                    offset = offset.or(Some(sign * (number / 100 * 3600 + number % 100 * 60)));
                }
                None => numbers.push(number),
            }
        } else if let Some(place) = MONTHS.iter().position(|name| word.starts_with(name)) {
            month = Some(place as i8 + 1);
        } else if let (Some([hour, ..]), "AM" | "PM") = (time.as_deref_mut(), word) {
            *hour = *hour % 12 + if word == "PM" { 12 } else { 0 };
        } else {
            named_hours += zone_hours(word).unwrap_or(0);
        }
        let mut after = rest[word.len()..].chars();
        sign = after
            .next()
            .and_then(|mark| ['-', ' ', '+'].iter().position(|&known| known == mark))
            .map(|place| place as i32 - 1)
            .filter(|&sign| sign != 0);
        rest = after.as_str();
    }
    let (day, month, year) = match (month, &numbers[..]) {
        (Some(month), &[day, year, ..]) => (day, month, year),
        (None, &[year @ 1900..=9999, month, day, ..] | &[day, month, year, ..]) => {
            (day, month.try_into().ok()?, year)
        }
        _ => return None,
    };
    let year = match year {
        ..50 => year + 2000,
        50..1000 => year + 1900,
        _ => year,
    };
    let time = time?;
    let [hour, minute, second] = [0, 1, 2].map(|place| time.get(place).copied().unwrap_or(0));
    let reading = DateTime::new(year, month, day.try_into().ok()?, hour, minute, second.min(59), 0);
    let offset = Offset::from_seconds(offset.unwrap_or(named_hours * 3600)).ok()?;
    Date::unix(offset.to_timestamp(reading.ok()?).ok()?.as_second())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn old_forms_of_one_date_agree() {
        for text in [
            "Mon, 6 May 2002 15:00:00 +0000",
            "Mon, 6 May 2002 10:00 EST",
            "Tue, 6 May 02 08:00:00 -0700 (PDT)",
            "Monday, 06-May-102 17:00 MET DST",
            "Mon May  6 11:00:00 EDT 2002",
            "May 6, 2002 3:00 PM",
            "2002-05-06 20:30:00 +05:30",
        ] {
            assert_eq!(
                parse(text.as_bytes()).unwrap().to_string(),
                "2002-05-06T15:00:00Z",
                "{text}"
            );
        }
        assert_eq!(parse(b"31 Feb 2002 10:00"), None);
    }
}
