//! How the binary formats begin.

pub(crate) const GZIP: &[u8] = &[0x1f, 0x8b];
pub(crate) const NPY: &[u8] = b"\x93NUMPY";
pub(crate) const ZIP: &[u8] = b"PK\x03\x04";
/// The container of old Excel files.
pub(crate) const COMPOUND: &[u8] = b"\xd0\xcf\x11\xe0";
pub(crate) const PARQUET: &[u8] = b"PAR1\x15";
