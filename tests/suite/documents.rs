//! The views of BASIC programs, source code and documents.

mod damage;
mod programs;
mod styled;
mod tables;
mod viewing;
