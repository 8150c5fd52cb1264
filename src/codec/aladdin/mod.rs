//! StuffIt's methods 13 and 15.
