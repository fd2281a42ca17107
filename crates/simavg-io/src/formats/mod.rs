//! One file for each format. `dispatch` lists them.

pub(crate) mod dense;
pub(crate) mod edges;
pub(crate) mod export;
pub(crate) mod links;
pub(crate) mod matrix_market;
pub(crate) mod mpx;
pub(crate) mod npy;
pub(crate) mod pajek;
pub(crate) mod table;
pub(crate) mod ucinet;
pub(crate) mod wos;
pub(crate) mod xlsx;
pub(crate) mod xml;
