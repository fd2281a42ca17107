//! Where an author works: the institution and the country in an address.

mod country;
mod institution;

/// An author's institution and country, as far as a record tells them.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address {
    pub(crate) institution: String,
    /// By the one name that it has in every corpus. It is empty if it is not known.
    pub(crate) country: &'static str,
    /// The database's id for the institution.
    pub(crate) id: String,
    /// Whether the database has given the institution one name for all its spellings.
    pub(crate) is_unified: bool,
}

impl Address {
    /// From a text that ends in the country, and has the institution before or after its department.
    pub fn written(text: &str) -> Self {
        let parts = parts(text);
        let country = country::at_end_of(&parts);
        Self { institution: institution::among(&parts, country), country, ..Self::default() }
    }

    /// From one that starts with the institution, as in Web of Science.
    pub fn with_institution_first(text: &str) -> Self {
        let parts = parts(text);
        let country = country::at_end_of(&parts);
        Self { institution: institution::first_of(&parts, country), country, ..Self::default() }
    }

    /// An institution by the database's own name for it, and by its id unless that is empty.
    pub fn of_institution(name: &str, id: &str) -> Self {
        Self { institution: name.trim().into(), id: id.into(), is_unified: true, ..Self::default() }
    }

    /// The same address in a country, which is given by its name or its two-letter code.
    #[must_use]
    pub fn in_country(self, country: &str) -> Self {
        Self { country: country::named(country), ..self }
    }
}

/// The pieces between commas, without an e-mail address after them.
fn parts(text: &str) -> Vec<&str> {
    let before_mail = text.find('@').map_or(text, |at| &text[..text[..at].rfind(' ').unwrap_or(0)]);
    let text = ["Electronic address", "E-mail", "Email", "email", "e-mail"]
        .iter()
        .fold(before_mail, |text, mark| text.split(mark).next().unwrap_or(text));
    let parts = text.split(',').map(|part| part.trim_matches([' ', '.', ';', '\n']));
    parts.filter(|part| !part.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use super::Address;

    #[test]
    fn each_database_spells_a_country_in_its_own_way() {
        for (text, country) in [
            ("Univ Moss, Amherst, MA 01003 USA.", "United States"),
            ("MOSS COLL,CHICAGO,IL 60637", "United States"),
            ("Moss Inc., Milpitas CA 95035", "United States"),
            ("MOSS COLL,CHICAGO,IL.", "United States"),
            ("Moss Lab, Santa Fe, New Mexico 87501", "United States"),
            ("Moss Lab, Princeton, New Jersey", "United States"),
            ("Moss Lab, Atlanta, Georgia", "United States"),
            ("Moss Lab, Tbilisi, Georgia", "Georgia"),
            ("Moss Lab, Boston, MA 02115, U.S.A. Electronic address: a@example.org.", "United States"),
            ("Univ Moss, Beijing 100084, Peoples R China", "China"),
            ("Moss University, Wuhan, P.R. China, 430205", "China"),
            ("Moss University, Taipei, Taiwan, Republic of China", "Taiwan"),
            ("Univ Moss, Belfast, Antrim, North Ireland", "United Kingdom"),
            ("Moss Trust, Cardiff CF10 3AT, UK. a@example.org", "United Kingdom"),
            ("Moss Trust, Sydney, New South Wales", "Australia"),
            ("Moss Institute, Seoul, Korea, Republic of", "South Korea"),
            ("Moss Institute, Goroka, Papua N Guinea", "Papua New Guinea"),
            ("Institut Mousse, Abidjan, Côte d'Ivoire", "Ivory Coast"),
            ("Univ Moss, Kinshasa, DEM REP CONGO", "DR Congo"),
            ("Moss Institute, Hanoi, Viet Nam", "Vietnam"),
            ("Univ Moss, Sarajevo, Bosnia & Herceg", "Bosnia and Herzegovina"),
            ("Moss University, Perth, WA 6845", ""),
            ("Independent Researcher", ""),
            ("", ""),
        ] {
            assert_eq!(Address::written(text).country, country, "{text}");
        }
        assert_eq!(
            ["GB", "NA", "XK", "??"].map(|code| Address::default().in_country(code).country),
            ["United Kingdom", "Namibia", "Kosovo", ""]
        );
    }

    #[test]
    fn the_institution_stands_before_or_after_its_department() {
        for (text, institution) in [
            ("School of Moss, University of Peat, Ridge Campus, Lusaka, Zambia", "University of Peat"),
            ("Peat University, Institute of Moss, Oslo, Norway", "Peat University"),
            (
                "College of Science, Moss Institute of Technology, Wuhan, 430205, China",
                "Moss Institute of Technology",
            ),
            ("Institute of Moss, Chinese Academy of Sciences, Beijing, China", "Chinese Academy of Sciences"),
            ("Dept. of Moss, Peat Ltd., 3 University Road, Leeds, United Kingdom", "Peat Ltd"),
            (
                "Department of Moss, University of California, Davis, CA, United States",
                "University of California, Davis",
            ),
            ("Department of Moss, Fernworks, Bergen, Norway", "Fernworks"),
            ("Department of Moss, Bergen, Norway", ""),
            ("Bergen, Norway", ""),
        ] {
            assert_eq!(Address::written(text).institution, institution, "{text}");
        }
        assert_eq!(
            Address::with_institution_first("Peat Inst, Moss Univ Ctr, Oslo, Norway").institution,
            "Peat Inst"
        );
    }
}
