//! What goes on a disk. Each file system keeps as much of it as it has room for.

#[derive(Clone, Default)]
pub struct File {
    pub(super) name: Vec<u8>,
    pub(super) data: Vec<u8>,
    pub(super) resource: Option<Vec<u8>>,
    pub(super) finder_info: Option<[u8; 16]>,
    pub(super) children: Option<Vec<File>>,
    pub(super) file_type: u8,
    pub(super) aux_type: u16,
    pub(super) is_locked: bool,
    pub(super) is_sparse: bool,
    pub(super) created: [u16; 2],
    pub(super) modified: [u16; 2],
    pub(super) user: u8,
}

/// An unlocked BIN file at $2000, with no dates.
pub fn file(name: impl AsRef<[u8]>, data: impl AsRef<[u8]>) -> File {
    let (name, data) = (name.as_ref().to_vec(), data.as_ref().to_vec());
    File { name, data, ..File::default() }.typed(0x06, 0x2000)
}

/// Only ProDOS has these.
pub fn folder(name: &str, children: impl IntoIterator<Item = File>) -> File {
    File { children: Some(children.into_iter().collect()), ..file(name, "").typed(0x0F, 0) }
}

impl File {
    /// Sets its ProDOS type, which DOS and Pascal turn into their own.
    pub fn typed(self, file_type: u8, aux_type: u16) -> Self {
        Self { file_type, aux_type, ..self }
    }

    pub fn locked(self) -> Self {
        Self { is_locked: true, ..self }
    }

    /// Leaves holes for its sectors or blocks of zeros.
    pub fn sparse(self) -> Self {
        Self { is_sparse: true, ..self }
    }

    pub fn resource(self, fork: impl AsRef<[u8]>) -> Self {
        Self { resource: Some(fork.as_ref().to_vec()), ..self }
    }

    pub fn finder_info(self, info: [u8; 16]) -> Self {
        Self { finder_info: Some(info), ..self }
    }

    /// Takes a [`date`](crate::binary2::date).
    pub fn created(self, created: [u16; 2]) -> Self {
        Self { created, ..self }
    }

    pub fn modified(self, modified: [u16; 2]) -> Self {
        Self { modified, ..self }
    }

    /// Gives it to one of CP/M's users.
    pub fn user(self, user: u8) -> Self {
        Self { user, ..self }
    }

    pub(super) fn leaves_out(&self, piece: &[u8]) -> bool {
        self.is_sparse && piece.iter().all(|&byte| byte == 0)
    }
}
