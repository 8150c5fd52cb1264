//! Bounds on what a file can make applefs do. `docs/guarantees.md` lists them for users.

pub const KIB: u64 = 1 << 10;
pub const MIB: u64 = 1 << 20;
pub const GIB: u64 = 1 << 30;

/// Levels of archives that open unless `--depth` says otherwise.
pub const DEFAULT_DEPTH: u8 = 8;
/// The most that `--depth` accepts.
pub const MAX_DEPTH: u8 = 64;
/// Members of one archive. The folders that their pathnames imply have the same allowance.
pub const MAX_MEMBERS: usize = 1_000_000;
/// Components in a member's pathname.
pub const MAX_PATH_DEPTH: usize = 128;
/// What one compressed fork may claim to expand to.
pub const MAX_EXPANDED: u64 = 64 * GIB;
/// What a fork that records no length may expand to, since it is expanded just to be listed.
pub const MAX_MEASURED: u64 = 4 * GIB;
/// A compressed member that opens as an archive, since listing it may expand all of it.
pub const MAX_COMPRESSED_ARCHIVE: u64 = GIB;
/// Names, comments and other attributes that one AppleSingle or AppleDouble header holds.
pub const MAX_HEADER_ATTRIBUTES: u64 = 4 * MIB;
/// Headers and plain text of a mail message. Encoded attachments do not count.
pub const MAX_MAIL_TEXT: u64 = 16 * MIB;
/// Resources in one fork. A map that claims more is not believed.
pub const MAX_RESOURCES: usize = 65_536;
/// A resource that is read whole to be parsed. The Mac allows no larger fork.
pub const MAX_RESOURCE: u64 = 16 * MIB;

/// A data fork or a resource that `--readable` converts.
pub const MAX_CONVERTED: u64 = 32 * MIB;
/// A program or a document, since it is converted just to be listed and can grow many times over.
pub const MAX_DOCUMENT: u64 = 4 * MIB;
/// A picture in Apple Preferred Format. One of the most pixels fits, even if it does not pack.
pub const MAX_PREFERRED: u64 = 4 * MIB;
/// Pixels in a picture, once it is scaled.
pub const MAX_PIXELS: u64 = 1 << 24;
/// The work of drawing a PICT. One step takes about as long as painting a pixel.
pub const MAX_DRAWING_STEPS: u64 = 8 * MAX_PIXELS;
/// Icons in one `SICN` resource.
pub const MAX_SMALL_ICONS: usize = 256;

/// A fork up to this size is verified before its first byte is served.
pub const VERIFIED_FIRST: u64 = 16 * MIB;
/// A fork up to this size is verified even to list its xattrs.
pub const VERIFIED_FOR_LISTING: u64 = MIB;

/// The most that the kernel is asked to read ahead. It can have four times that under way.
pub const MAX_READ_AHEAD: u64 = MIB;

/// Files of a remote folder that are examined at once.
pub const NEIGHBOURS_AT_ONCE: usize = 16;

/// Files and folders of SOURCE that stay open because they were used lately.
pub const RECENT_HANDLES: usize = 24;
/// Files of SOURCE that stay open because someone may have them open in the mount.
pub const PINNED_HANDLES: usize = 24;

/// Linux's limit on a file name, and on an xattr's name.
pub const NAME_MAX: usize = 255;
/// Linux's limit on an xattr's value.
pub const XATTR_SIZE_MAX: u64 = 64 * KIB;
/// Linux's limit on a symbolic link's target.
pub const LINK_MAX: u64 = 4095;
