//! ACU, BinSCII and the other small formats.
