//! Whole matrices: those of layers and ready ones, their repair and their mean.

pub(crate) mod average;
pub(crate) mod of_layers;
pub(crate) mod ready;
pub(crate) mod repair;
