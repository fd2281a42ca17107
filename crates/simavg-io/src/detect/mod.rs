//! From bytes to the reader of their format.

pub(crate) mod dispatch;
pub(crate) mod encoding;
pub(crate) mod foreign;
pub(crate) mod format;
pub(crate) mod marks;
pub(crate) mod pieces;
