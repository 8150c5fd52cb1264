//! The calendars of ProDOS, GS/OS, MS-DOS, the Macintosh and Unix.
//!
//! Each constructor gives `None` for a zero or impossible date, and for another calendar's zero
//! that a writer has converted.

use std::fmt;
use std::sync::LazyLock;
use std::time::SystemTime;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::{Offset, TimeZone};

static LOCAL_ZONE: LazyLock<TimeZone> = LazyLock::new(|| {
    // To find the zone's name, which nothing here needs, jiff would walk the whole database.
    let own = std::env::var_os("TZ").is_none().then(|| std::fs::read("/etc/localtime").ok());
    own.flatten()
        .and_then(|own| TimeZone::tzif("Local", &own).ok())
        .unwrap_or_else(TimeZone::system)
});

const UNIX_TIME_OF_1904: i64 = -2_082_844_800;
const UNIX_TIME_OF_2000: i64 = 946_684_800;

/// A recorded date and time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Date {
    reading: DateTime,
    clock: Clock,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Clock {
    /// The clock on the wall, in a time zone that nobody wrote down.
    Wall,
    Utc,
}

impl Date {
    pub fn prodos(date: u16, time: u16) -> Option<Self> {
        let [hour, minute] = time.to_be_bytes();
        let (month, day) = ((date >> 5) as u8 & 0x0F, date as u8 & 0x1F);
        // Some clock drivers leave junk in the unused high bits of the time.
        let time = [hour & 0x1F, minute & 0x3F, 0];
        Self::wall(apple_year((date >> 9) as u8), month, day, time)
    }

    /// The IIgs toolbox's form, in which days and months count from zero.
    pub fn gsos(bytes: [u8; 8]) -> Option<Self> {
        let [second, minute, hour, year, day, month, ..] = bytes;
        if bytes[..6] == [0; 6] {
            return None;
        }
        let (month, day) = (month.checked_add(1)?, day.checked_add(1)?);
        Self::wall(apple_year(year), month, day, [hour, minute, second])
    }

    pub fn msdos(date: u16, time: u16) -> Option<Self> {
        let (month, day) = ((date >> 5) as u8 & 0x0F, date as u8 & 0x1F);
        let time = [time >> 11, (time >> 5) & 0x3F, (time & 0x1F) * 2].map(|field| field as u8);
        Self::wall(1980 + (date >> 9) as i16, month, day, time)
    }

    pub fn since_1904(seconds: u32) -> Option<Self> {
        let is_unix_zero = is_in_some_zone(UNIX_TIME_OF_1904 + i64::from(seconds), 0);
        Self::counted(seconds.into(), UNIX_TIME_OF_1904, Clock::Wall).filter(|_| !is_unix_zero)
    }

    pub fn since_2000(seconds: i32) -> Option<Self> {
        const UNKNOWN: i32 = i32::MIN;
        Self::counted(seconds.into(), UNIX_TIME_OF_2000, Clock::Utc).filter(|_| seconds != UNKNOWN)
    }

    pub fn unix(seconds: i64) -> Option<Self> {
        Self::counted(seconds, 0, Clock::Utc)
    }

    /// The inverse of [`fmt::Display`].
    pub fn parse(text: &str) -> Option<Self> {
        let clock = if text.ends_with('Z') { Clock::Utc } else { Clock::Wall };
        Some(Self { reading: text.trim_end_matches('Z').parse().ok()?, clock })
    }

    fn wall(year: i16, month: u8, day: u8, time: [u8; 3]) -> Option<Self> {
        // A field above 127 turns negative, and is refused like any other impossible one.
        let [hour, minute, second] = time.map(|field| field as i8);
        let reading = DateTime::new(year, month as i8, day as i8, hour, minute, second, 0).ok()?;
        Some(Self { reading, clock: Clock::Wall })
    }

    fn counted(seconds: i64, epoch: i64, clock: Clock) -> Option<Self> {
        let unix_time = epoch.checked_add(seconds)?;
        // 1904 is out of reach of 32 bits that count from 2000, and wraps round to 2040.
        let mac_zeros = [UNIX_TIME_OF_1904, UNIX_TIME_OF_1904 + (1 << 32)];
        let is_mac_zero =
            clock == Clock::Utc && mac_zeros.iter().any(|&zero| is_in_some_zone(unix_time, zero));
        let reading = Offset::UTC.to_datetime(Timestamp::from_second(unix_time).ok()?);
        (seconds != 0 && unix_time != 0 && !is_mac_zero).then_some(Self { reading, clock })
    }

    /// The instant meant, taking a wall clock to hang in this process's time zone.
    pub fn instant(self) -> Option<SystemTime> {
        let instant = match self.clock {
            Clock::Wall => LOCAL_ZONE.to_timestamp(self.reading),
            Clock::Utc => Offset::UTC.to_timestamp(self.reading),
        };
        instant.ok()?.try_into().ok()
    }

    /// The inverse of [`Self::since_1904`], for a date that is in its range.
    pub fn to_1904(self) -> Option<u32> {
        let seconds = Offset::UTC.to_timestamp(self.wall_reading()?).ok()?.as_second();
        (seconds - UNIX_TIME_OF_1904).try_into().ok()
    }

    /// The inverse of [`Self::since_2000`], for a date that is in its range.
    pub fn to_2000(self) -> Option<i32> {
        let seconds = Timestamp::try_from(self.instant()?).ok()?.as_second();
        (seconds - UNIX_TIME_OF_2000).try_into().ok()
    }

    /// The inverse of [`Self::prodos`], to the minute, for a date from 1940 to 2039.
    pub fn to_prodos(self) -> Option<[u16; 2]> {
        let at = self.wall_reading().filter(|at| (1940..2040).contains(&at.year()))?;
        let date = (at.year() as u16 % 100) << 9 | (at.month() as u16) << 5 | at.day() as u16;
        Some([date, u16::from_be_bytes([at.hour() as u8, at.minute() as u8])])
    }

    fn wall_reading(self) -> Option<DateTime> {
        match self.clock {
            Clock::Wall => Some(self.reading),
            Clock::Utc => Some(Self::local(self.instant()?)?.reading),
        }
    }

    /// What the wall clock here read at `instant`, to the second.
    pub fn local(instant: SystemTime) -> Option<Self> {
        let reading = LOCAL_ZONE.to_datetime(instant.try_into().ok()?);
        let time = [reading.hour(), reading.minute(), reading.second()].map(|field| field as u8);
        Self::wall(reading.year(), reading.month() as u8, reading.day() as u8, time)
    }
}

/// Whether `time` is `zero` moved by a time zone's offset.
fn is_in_some_zone(time: i64, zero: i64) -> bool {
    let offset = time.abs_diff(zero);
    offset <= 14 * 3600 && offset.is_multiple_of(1800)
}

/// Years past 1999 were written both as 0 to 39 and as 100 onward.
fn apple_year(year: u8) -> i16 {
    i16::from(year) + if year < 40 { 2000 } else { 1900 }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.clock {
            Clock::Wall => write!(f, "{}", self.reading),
            Clock::Utc => write!(f, "{}Z", self.reading),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(date: Option<Date>) -> String {
        date.expect("a valid date").to_string()
    }

    #[test]
    fn each_calendar_has_its_own_epoch() {
        assert_eq!(text(Date::since_1904(61)), "1904-01-01T00:01:01");
        assert_eq!(text(Date::since_2000(-1)), "1999-12-31T23:59:59Z");
        assert_eq!(text(Date::unix(86_400)), "1970-01-02T00:00:00Z");
        assert_eq!(text(Date::gsos([5, 4, 3, 92, 0, 11, 0, 1])), "1992-12-01T03:04:05");
        assert_eq!(text(Date::msdos(0x1464, 0x51E3)), "1990-03-04T10:15:06");
    }

    #[test]
    fn zero_and_impossible_dates_are_none() {
        let february_30 = 87 << 9 | 2 << 5 | 30;
        let dates = [
            Date::prodos(0, 0),
            Date::prodos(february_30, 0),
            Date::gsos([0; 8]),
            Date::gsos([0xFF; 8]),
            Date::msdos(0, 0),
            Date::since_1904(0),
            Date::since_2000(0),
            Date::since_2000(i32::MIN),
        ];
        assert_eq!(dates, [None; 8]);
    }

    #[test]
    fn another_calendars_zero_is_none() {
        let dates = [
            Date::since_2000(0x4B6D_0C00),
            Date::since_2000(0x4B6D_0C00 + 5 * 3600),
            Date::since_2000(-946_684_800),
            Date::since_1904(2_082_844_800),
            Date::since_1904(2_082_844_800 - 8 * 3600),
            Date::unix(-2_082_844_800),
        ];
        assert_eq!(dates, [None; 6]);
        assert_eq!(text(Date::since_2000(0x4B6D_0C01)), "2040-02-06T06:28:17Z");
    }
}
