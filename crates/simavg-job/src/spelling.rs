//! Messages name settings as `` `top_k` `` or `` `metric=frobenius` ``, and each front end spells them its own way.

use crate::Settings;

/// Writes a setting's name, and its value if the message gives one.
pub type Spelling = fn(name: &str, value: Option<&str>) -> String;

/// What messages name besides the fields of [`Settings`].
pub(crate) const OTHER_NAMES: [&str; 7] =
    ["periods", "out", "overwrite", "export", "no_matrix", "labels", "certificates"];

/// The text with each setting that it names spelled anew.
///
/// ```
/// let as_flag = |name: &str, _: Option<&str>| format!("--{}", name.replace('_', "-"));
/// assert_eq!(simavg_job::respell("Raise `max_iter`, not `this`", as_flag), "Raise --max-iter, not `this`");
/// ```
pub fn respell(text: &str, spelling: Spelling) -> String {
    let mut spelled = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('`') {
        spelled.push_str(before);
        if let Some((inside, tail)) = after.split_once('`')
            && let Some(setting) = spelled_setting(inside, spelling)
        {
            spelled.push_str(&setting);
            rest = tail;
        } else {
            spelled.push('`');
            rest = after;
        }
    }
    spelled + rest
}

/// `None` unless the text is `NAME` or `NAME=VALUE` of a setting.
fn spelled_setting(text: &str, spelling: Spelling) -> Option<String> {
    let (name, value) = match text.split_once('=') {
        Some((name, value)) => (name, Some(value)),
        None => (text, None),
    };
    let is_known = Settings::names().any(|known| known == name) || OTHER_NAMES.contains(&name);
    if is_known { Some(spelling(name, value)) } else { None }
}
