//! The table that opens a project's report: its modules and their members, worst first.

use crate::{CheckedFile, Header, words::kinds};
use indexmap::IndexMap;
use mutator_presentation::{MemberSummary, Rank, Tone, words::count};

pub(crate) const HEADINGS: [&str; 4] = ["Module", "Member", "Result", "Where"];

pub(crate) struct Row {
    /// With the class, for a member of one.
    pub module: String,
    pub member: String,
    pub result: String,
    pub tone: Tone,
    pub path: String,
    pub line: Option<usize>,
    rank: Rank,
}

/// Whether a file has too many members to take in without the table.
pub(crate) fn is_long(file: &CheckedFile) -> bool {
    file.report.members.len() > 12
}

/// A row for each member that needs attention, and in each module one row for all the others.
pub(crate) fn rows(file: &CheckedFile, header: &Header) -> Vec<Row> {
    let path = &file.report.path;
    let mut rows = Vec::new();
    let loose: Vec<_> = file.open(header).filter(|concern| concern.member.is_empty()).collect();
    rows.extend(loose.first().map(|first| Row {
        module: TOP_LEVEL.into(),
        member: String::new(),
        result: kinds(loose.iter().copied()),
        tone: tone(first.rank),
        path: path.clone(),
        line: first.line,
        rank: first.rank,
    }));
    let mut others: IndexMap<(&str, String), usize> = IndexMap::new();
    for member in file.members(header) {
        let (module, name) = member.name.rsplit_once('.').unwrap_or((TOP_LEVEL, member.name));
        let label = file.label(&member).to_owned();
        match result(&member, &label) {
            Some(result) => rows.push(Row {
                module: module.into(),
                member: name.into(),
                result,
                tone: tone(member.rank),
                path: path.clone(),
                line: Some(member.line),
                rank: member.rank,
            }),
            None => *others.entry((module, label)).or_default() += 1,
        }
    }
    rows.extend(others.into_iter().map(|((module, result), number)| Row {
        module: module.into(),
        member: format!("({})", count(number, "member")),
        result,
        tone: Tone::Plain,
        path: path.clone(),
        line: None,
        rank: Rank::Clear,
    }));
    rows
}

/// Keeps each module's rows together, and puts the module with the worst member first.
pub(crate) fn sort(rows: &mut [Row]) {
    let mut worst: IndexMap<(String, String), Rank> = IndexMap::new();
    let key = |row: &Row| (row.path.clone(), row.module.clone());
    for row in rows.iter() {
        let rank = worst.entry(key(row)).or_insert(row.rank);
        *rank = row.rank.min(*rank);
    }
    rows.sort_by_cached_key(|row| {
        (worst.get_full(&key(row)).map(|(place, _, &rank)| (rank, place)), row.rank)
    });
}

const TOP_LEVEL: &str = "(top level)";

fn result(member: &MemberSummary, standing: &str) -> Option<String> {
    match kinds(member.concerns.iter().copied().filter(|concern| !concern.accepted)) {
        open if !open.is_empty() => Some(open),
        _ if member.concerns.is_empty() && member.rank < Rank::Clear => Some(standing.into()),
        _ => None,
    }
}

fn tone(rank: Rank) -> Tone {
    if rank <= Rank::Flawed { Tone::Bad } else { Tone::Warn }
}
