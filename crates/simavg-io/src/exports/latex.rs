//! The text that LaTeX's markup stands for.

/// Each accent with its combining mark.
const ACCENTS: &[(&str, char)] = &[
    ("`", '\u{300}'),
    ("'", '\u{301}'),
    ("^", '\u{302}'),
    ("~", '\u{303}'),
    ("=", '\u{304}'),
    ("u", '\u{306}'),
    (".", '\u{307}'),
    ("\"", '\u{308}'),
    ("h", '\u{309}'),
    ("r", '\u{30a}'),
    ("H", '\u{30b}'),
    ("v", '\u{30c}'),
    ("d", '\u{323}'),
    ("c", '\u{327}'),
    ("k", '\u{328}'),
    ("b", '\u{331}'),
];
/// Commands, each followed by its text.
const SIGNS: &str = "ss ß o ø O Ø l ł L Ł aa å AA Å ae æ AE Æ oe œ OE Œ i ı j j dh ð DH Ð dj đ DJ Đ th þ TH Þ ng ŋ \
    textendash – textemdash — textquoteright ’ textquoteleft ‘ textquotesingle ' textquotedblleft “ textquotedblright ” \
    textampersand & textunderscore _ textless < textgreater > textbar | textbackslash \\ copyright © textcopyright © \
    ldots … dots … TeX TeX LaTeX LaTeX alpha α beta β gamma γ delta δ epsilon ε kappa κ lambda λ mu μ pi π sigma σ tau τ omega ω";

/// Braces go, and so do commands such as `\emph`, whose argument stays. Accents are left uncomposed.
pub(super) fn to_text(markup: &str) -> String {
    let mut text = String::with_capacity(markup.len());
    let mut rest = markup;
    let mut marks = Vec::new();
    // Databases leave a dollar sign unescaped.
    let has_formulas = markup.contains("$\\");
    while let Some(letter) = rest.chars().next() {
        let written = &rest[..letter.len_utf8()];
        rest = &rest[written.len()..];
        let shown = match letter {
            '{' | '}' => continue,
            '$' if has_formulas => continue,
            '~' => " ",
            '`' => "'",
            '\\' => {
                let name;
                (name, rest) = command(rest);
                if let Some(&(_, mark)) = ACCENTS.iter().find(|(command, _)| *command == name) {
                    marks.push(mark);
                    rest = rest.trim_start_matches(' ');
                    continue;
                }
                sign(name)
            }
            _ => written,
        };
        // The i under an accent is written without its dot.
        text += if shown == "ı" && !marks.is_empty() { "i" } else { shown };
        text.extend(marks.drain(..).rev());
    }
    text
}

/// A command's name, and what follows the blanks that end it.
fn command(text: &str) -> (&str, &str) {
    match text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len()) {
        0 => text.split_at(text.chars().next().map_or(0, char::len_utf8)),
        end => (&text[..end], text[end..].trim_start_matches(' ')),
    }
}

fn sign(name: &str) -> &str {
    let words = || SIGNS.split(' ');
    match words().step_by(2).zip(words().skip(1).step_by(2)).find(|&(command, _)| command == name) {
        Some((_, sign)) => sign,
        None if name == "\\" || name == "," => " ",
        None if name == "-" || name == "/" || name.starts_with(char::is_alphabetic) => "",
        None => name,
    }
}
