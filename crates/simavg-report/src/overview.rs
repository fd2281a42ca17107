//! The overview of a corpus, as the page's script needs it.

use serde_json::{Value, json};
use simavg_corpus::{Field, Overview, Ranking, title_case};

use crate::Report;
use crate::names::MOST_COMMUNITIES;
use crate::text::shortened;

const LONGEST_LEADER: usize = 160;

/// That of all papers and those of the larger communities, or null without a corpus.
pub(crate) fn data(report: &Report<'_>) -> Value {
    let Some((all, of_communities)) = report.overviews.split_first() else { return Value::Null };
    let is_described = |overview: &&Overview| {
        overview.papers > 0
            && overview
                .community
                .is_some_and(|it| it < MOST_COMMUNITIES && report.result.partition().sizes()[it] > 1)
    };
    let scope = |overview: &Overview| {
        json!({
            "community": overview.community.map(|community| community + 1),
            "colour": overview.community.and_then(|community| report.colour(community)),
            "papers": overview.papers,
            "years": Vec::from_iter(&overview.years),
            "rankings": overview.rankings.iter().map(ranking).collect::<Vec<_>>(),
        })
    };
    let mut scopes = vec![scope(all)];
    scopes.extend(of_communities.iter().filter(is_described).map(scope));
    json!({"scopes": scopes, "isPartition": all.has_one_node_at_most})
}

/// Web of Science writes some fields in capitals.
fn readable(label: &str, field: Field) -> String {
    match (field, label.split_once(", "), label.rsplit_once(' ')) {
        (Field::Papers, Some((author, title)), _) => format!("{author}, {}", title_case(title)),
        (Field::Authors, None, Some((surname, initials))) => format!("{} {initials}", title_case(surname)),
        (Field::Institutions, _, None) => label.into(),
        _ => title_case(label),
    }
}

fn ranking(ranking: &Ranking) -> Value {
    let heading = match ranking.field {
        Field::References => "Most cited works".into(),
        Field::Papers => "Most cited papers".into(),
        Field::AuthorKeywords => "Leading authors' keywords".into(),
        field => format!("Leading {}", field.as_str().replace('-', " ")),
    };
    let rows = ranking.leaders.iter().map(|it| {
        json!([shortened(&readable(&it.label, ranking.field), LONGEST_LEADER), it.papers, it.citations])
    });
    json!({"field": ranking.field.as_str(), "heading": heading, "papers": ranking.papers, "rows": rows.collect::<Vec<_>>()})
}
