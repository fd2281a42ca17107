//! The files of the page, built into the program.

use crate::controls::CONTROLS;

macro_rules! embedded {
    ($($name:literal),* $(,)?) => {
        [$(($name, include_str!(concat!("../page/", $name)))),*, ("controls.json", CONTROLS)]
    };
}

const FILES: &[(&str, &str)] = &embedded![
    "index.html",
    "style.css",
    "icon.svg",
    "controls.js",
    "dom.js",
    "drop.js",
    "files.js",
    "layers.js",
    "main.js",
    "map.js",
    "merges.js",
    "messages.js",
    "nodes.js",
    "progress.js",
    "result.js",
    "server.js",
    "steps.js",
    "threshold.js",
];

/// The media type and the contents.
pub(crate) fn named(name: &str) -> Option<(&'static str, &'static str)> {
    let &(_, contents) = FILES.iter().find(|&&(known, _)| known == name)?;
    let media_type = match name.rsplit('.').next()? {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => "application/json",
    };
    Some((media_type, contents))
}
