//! What a process and its descendants use. Only Linux tells; elsewhere there is no answer.

use std::fs;

#[derive(Default)]
pub struct Usage {
    pub memory: u64,
    pub processes: usize,
}

pub fn of_tree(root: u32) -> Option<Usage> {
    let ids = fs::read_dir("/proc")
        .ok()?
        .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
    let mut others: Vec<(u32, u32)> = ids.filter_map(|id| Some((id, parent(id)?))).collect();
    let mut usage = Usage::default();
    let mut family = vec![root];
    while let Some(id) = family.pop() {
        usage.processes += 1;
        usage.memory += resident_bytes(id).unwrap_or(0);
        family
            .extend(others.extract_if(.., |&mut (_, parent)| parent == id).map(|(child, _)| child));
    }
    Some(usage)
}

fn parent(id: u32) -> Option<u32> {
    let stat = fs::read(format!("/proc/{id}/stat")).ok()?;
    // The name in parentheses can hold anything, so count from its end.
    String::from_utf8_lossy(&stat).rsplit_once(')')?.1.split_whitespace().nth(1)?.parse().ok()
}

fn resident_bytes(id: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{id}/status")).ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(kibibytes.split_whitespace().next()?.parse::<u64>().ok()? << 10)
}
