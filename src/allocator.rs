//! Keeps glibc's allocator from holding on to more than the daemon uses.

/// What one thread's arena frees, no other can reuse, so a cache that all threads fill would
/// grow to several times its limit.
pub fn use_one_arena() {
    #[cfg(target_env = "gnu")]
    // SAFETY: `mallopt` only sets a parameter of the allocator.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}

pub fn release_unused() {
    #[cfg(target_env = "gnu")]
    // SAFETY: `malloc_trim` is thread-safe, and touches only memory that is free.
    unsafe {
        libc::malloc_trim(0);
    }
}
