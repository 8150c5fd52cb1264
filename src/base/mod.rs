//! What every layer uses, and that knows nothing of Apple files or of FUSE.

pub mod ahead;
pub mod bell;
pub mod bytes;
pub mod cache;
pub mod encoding;
pub mod error;
pub mod failure;
pub mod fingerprint;
pub mod limits;
pub mod parallel;
pub mod text;
