//! Every byte of a container is shown, is framing or padding, or is named in a problem.
