//! The countries of the papers. Each has one name already, so only the user merges any.

use crate::Field;
use crate::fields::Material;
use crate::index::Index;
use crate::papers::Paper;
use crate::spellings::Spellings;

pub(crate) fn index(material: &Material<'_>) -> Index {
    let of_paper = |paper: &Paper<'_>| {
        let addresses = paper.copies.iter().flat_map(|copy| &copy.addresses);
        addresses.map(|address| address.country).filter(|country| !country.is_empty()).collect()
    };
    let Spellings { all, mut of_paper, .. } = Spellings::of(material.papers.iter().map(of_paper).collect());
    for own in &mut of_paper {
        own.sort_unstable();
        own.dedup();
    }
    let mut index = Index::of_things(all.into_iter().map(String::from).collect(), of_paper);
    let rows = material.overrulings.rows_of(Field::Countries).filter(|row| row.is_made);
    index.renamed.extend(rows.map(|row| (row.name.clone(), row.joins.clone())));
    index
}
