//! One file for each format of networks.

pub(crate) mod declared;
pub(crate) mod edges;
pub(crate) mod elements;
pub(crate) mod gml;
pub(crate) mod graph_xml;
pub(crate) mod mpx;
pub(crate) mod pajek;
pub(crate) mod ucinet;
pub(crate) mod vosviewer;
