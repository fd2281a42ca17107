//! Keywords without the marks that medical indexes add to them.

/// MeSH's qualifiers, and those that Emtree adds. Words after a slash that are none stay, as in `HIV/AIDS`.
const QUALIFIERS: &str = "abnormalities, administration and dosage, adverse drug reaction, adverse effects, agonists, \
    analogs and derivatives, analysis, anatomy and histology, antagonists and inhibitors, biosynthesis, blood, \
    blood supply, cerebrospinal fluid, chemical synthesis, chemically induced, chemistry, classification, clinical trial, \
    complication, complications, congenital, contraindications, cytology, deficiency, diagnosis, diagnostic imaging, \
    diagnostic use, diet therapy, disease management, drug administration, drug combination, drug comparison, drug dose, \
    drug effects, drug therapy, economics, education, embryology, endogenous compound, enzymology, epidemiology, ethics, \
    ethnology, etiology, genetics, growth and development, history, immunology, injuries, innervation, instrumentation, \
    isolation and purification, legislation and jurisprudence, manpower, metabolism, methods, microbiology, mortality, \
    nursing, organization and administration, parasitology, pathogenicity, pathology, pharmacokinetics, pharmacology, \
    physiology, physiopathology, poisoning, prevention, prevention and control, psychology, radiation effects, radiography, \
    radionuclide imaging, radiotherapy, rehabilitation, secondary, secretion, side effect, standards, \
    statistics and numerical data, supply and distribution, surgery, therapeutic use, therapy, toxicity, transmission, \
    transplantation, trends, ultrasonography, ultrastructure, urine, utilization, veterinary, virology";

/// What may stand between a term and its qualifiers.
const BEFORE_QUALIFIERS: [&str; 3] = ["/", " [", " -- "];

/// `*Moss/tu [Therapeutic Use]`, `Moss/*therapeutic use/toxicity`, `Moss [*toxicity]` and `Moss -- toxicity` are `Moss`.
pub(super) fn term(keyword: &str) -> &str {
    if !keyword.bytes().any(|byte| matches!(byte, b'*' | b'/' | b'[' | b'-')) {
        return keyword;
    }
    let starts = BEFORE_QUALIFIERS.iter().flat_map(|mark| keyword.match_indices(mark));
    let qualified =
        starts.filter(|&(at, mark)| at > 0 && is_qualifier(&keyword[at + mark.len()..])).map(|(at, _)| at);
    let end = qualified.min().unwrap_or(keyword.len());
    let term = keyword[..end].trim_end_matches(['/', ' ']);
    // A star marks a main subject. One after a letter or two belongs to the name, as in `A*`.
    let unmarked = term.strip_suffix('*').filter(|rest| rest.len() > 3).unwrap_or(term);
    unmarked.strip_prefix('*').filter(|rest| rest.starts_with(char::is_alphanumeric)).unwrap_or(unmarked)
}

/// Whether a text starts with a qualifier, or with Ovid's code of two letters for one.
fn is_qualifier(text: &str) -> bool {
    let text = text.trim_start_matches([' ', '*']);
    let code = |text: &[u8]| {
        matches!(
            text,
            [b'a'..=b'z', b'a'..=b'z', b' ', b'[', ..]
                | [b'a'..=b'z', b'a'..=b'z', b',', b' ', _, _, b',' | b' ', ..]
        )
    };
    let first = text.split(['/', ',', ']', '*']).next().unwrap_or_default().trim_end().replace('&', "and");
    code(text.as_bytes()) || QUALIFIERS.split(", ").any(|qualifier| qualifier.eq_ignore_ascii_case(&first))
}

#[cfg(test)]
mod tests {
    use super::term;

    #[test]
    fn marks_go_and_names_stay() {
        for marked in [
            "*Peat Moss/tu [Therapeutic Use]",
            "Peat Moss/ad, ae [Administration & Dosage, Adverse Effects]",
            "Peat Moss/*administration & dosage/toxicity",
            "*Peat Moss / drug therapy",
            "Peat Moss [*therapeutic use, toxicity]",
            "Peat Moss -- Adverse Effects",
            "Peat Moss*",
            "Peat Moss/",
        ] {
            assert_eq!(term(marked), "Peat Moss", "{marked}");
        }
        for name in ["HIV/AIDS", "CRISPR/Cas9", "A*", "Co/Pt", "calix[4]arene", "*-algebra", "input/output"] {
            assert_eq!(term(name), name);
        }
        assert_eq!(term("*Mice, Inbred/HIV/ge [Genetics]"), "Mice, Inbred/HIV");
    }
}
