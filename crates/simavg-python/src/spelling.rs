/// A setting as a keyword: `metric=frobenius` is `metric="frobenius"`.
pub(crate) fn as_keyword(name: &str, value: Option<&str>) -> String {
    match (name, value) {
        ("no_normalize", _) => "normalize=False".into(),
        ("no_matrix", _) => "matrix=False".into(),
        ("out", _) => "folder".into(),
        (
            "weighted" | "ignore_case" | "match_initials" | "overwrite" | "one_mode" | "two_mode" | "swap"
            | "features",
            None,
        ) => {
            format!("{name}=True")
        }
        ("header", Some(word)) => format!("header={}", if word == "yes" { "True" } else { "False" }),
        (_, Some(number)) if number.parse::<f64>().is_ok() => format!("{name}={number}"),
        (_, Some(word)) => format!("{name}={word:?}"),
        (_, None) => format!("{name}="),
    }
}
