//! StuffIt's older methods.
