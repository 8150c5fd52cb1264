//! StuffIt 1 to 5, and PackIt.

mod classic;
mod entry;
mod five;
mod lzah;
mod methods;
mod packit;

pub use classic::{archive, archive_of_version};
pub use entry::{Entry, file, folder};
pub use five::{archive5, windows_archive, windows_extractor};
pub use methods::{METHODS, Method};
pub use packit::packit;
