//! Keeps glibc's allocator from holding on to more than the daemon uses.

/// What one thread's arena frees, no other can reuse, so a cache that all threads fill would
/// grow to several times its limit.
/// And a long array that grows within the heap leaves a hole each time that it moves.
pub fn tune() {
    #[cfg(target_env = "gnu")]
    // SAFETY: `mallopt` only sets parameters of the allocator.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
        libc::mallopt(libc::M_MMAP_THRESHOLD, 512 << 10);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 << 20);
    }
}

pub fn release_unused() {
    #[cfg(target_env = "gnu")]
    // SAFETY: `malloc_trim` is thread-safe, and touches only memory that is free.
    unsafe {
        libc::malloc_trim(0);
    }
}
