//! What a folder holds, be it in SOURCE or in an archive, behind one interface: [`Catalogue`].

mod archive;
mod entry;
mod index;
mod indexer;
pub mod member_names;
mod names;
mod opener;
mod single;
mod source_folder;
mod stat;
mod words;

pub use archive::OpenArchive;
pub use entry::{Body, Catalogue, Entry, Pairing, Recorded};
pub use names::{Cookie, NameList, Names, Order};
pub use opener::Opener;
pub use single::Single;
pub use source_folder::{SourceFolder, listing_origin};
pub use stat::Stat;
pub use words::Words;
