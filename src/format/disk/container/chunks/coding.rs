//! The ways in which a chunk can be kept.

use super::{adc, kencode};
use crate::base::error::{Problem, problem};
use crate::codec::stuffit::lzhuf::Lzhuf;
use crate::codec::{Codec, Expander, Fork};

#[derive(Clone, Debug)]
pub enum Coding {
    Zeros,
    Raw,
    Adc,
    KenCode,
    /// DART's "fast".
    WordRuns,
    /// DART's "best".
    Lzhuf,
    Lost(Problem),
}

impl Coding {
    /// The `len` bytes that `coded` stands for.
    pub(super) fn expand(&self, coded: Vec<u8>, len: usize) -> Result<Vec<u8>, Problem> {
        let (name, expanded) = match self {
            Self::Zeros => return Ok(vec![0; len]),
            Self::Lost(reason) => return Err(reason.clone()),
            Self::Raw => ("stored", (coded.len() == len).then_some(coded)),
            Self::Adc => ("ADC", adc::expand(&coded, len)),
            Self::KenCode => ("KenCode", kencode::expand(&coded, len)),
            Self::WordRuns => ("run-length", word_runs(&coded, len)),
            Self::Lzhuf => ("LZHUF", lzhuf(coded, len)),
        };
        expanded.ok_or_else(|| problem!("The image's {name} data is corrupt."))
    }
}

/// Each count is of words to copy or, if negative, of times to repeat one.
fn word_runs(coded: &[u8], len: usize) -> Option<Vec<u8>> {
    let (mut words, mut output) = (coded.as_chunks::<2>().0, Vec::with_capacity(len / 2));
    while output.len() < len / 2 {
        let count = i16::from_be_bytes(*words.split_off_first()?);
        let times = usize::from(count.unsigned_abs());
        if count < 0 {
            output.resize(output.len() + times, *words.split_off_first()?);
        } else {
            output.extend_from_slice(words.split_off(..times)?);
        }
    }
    (2 * output.len() == len).then(|| output.into_flattened())
}

fn lzhuf(coded: Vec<u8>, len: usize) -> Option<Vec<u8>> {
    let codec = Codec::new(Lzhuf { preset: Vec::new, may_end_early: true });
    let fork = Fork { codec, len: None, ..Fork::stored(0, coded.len() as u64) };
    let (mut output, outcome) = Expander::new(&fork).next(&coded, len);
    // DART can leave a last zero unwritten.
    if output.len() + 1 == len {
        output.push(0);
    }
    (outcome.is_ok() && output.len() == len).then_some(output)
}
