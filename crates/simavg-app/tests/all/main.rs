//! The server on loopback, asked as a browser would ask it.

mod client;
mod guards;
mod studies;
