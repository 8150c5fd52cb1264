//! The three kinds of document of AppleWorks for the Apple II.

mod characters;
pub mod database;
mod lines;
mod records;
pub mod spreadsheet;
pub mod word_processor;
