//! The resources in a Mac or IIgs resource fork.
