//! BASIC programs, source code and documents.

mod applesoft;
mod appleworks;
mod ascii;
mod grid;
mod html;
mod input;
mod integer_basic;
mod merlin;
mod pascal;
mod simple_text;
mod style;
mod teach;
mod text_edit;

use super::conversion::Conversion;

pub static OF_FILES: &[&Conversion] = &[
    &applesoft::LISTING,
    &integer_basic::LISTING,
    &merlin::SOURCE,
    &pascal::TEXT,
    &teach::TEXT,
    &teach::HTML,
    &simple_text::HTML,
    &appleworks::word_processor::TEXT,
    &appleworks::word_processor::HTML,
    &appleworks::database::CSV,
    &appleworks::spreadsheet::CSV,
];
