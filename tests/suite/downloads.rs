//! Files as a download leaves them: renamed, failed, or of a format that stays shut.
