//! What commit 37ebd62 gives, which every later release must give too.
