//! What a process and its descendants use. Only Linux tells; elsewhere there is no answer.

use std::fs;
use std::path::Path;

#[derive(Default)]
pub struct Usage {
    pub memory: u64,
    pub processes: Vec<u32>,
    /// Processor time so far, in hundredths of a second.
    pub ticks: u64,
    pub has_solver: bool,
}

/// What `/proc` says of a process or a thread.
struct Stat {
    name: String,
    state: char,
    parent: u32,
    ticks: u64,
}

pub fn of_tree(root: u32) -> Option<Usage> {
    let read = |entry: fs::DirEntry| {
        Some((entry.file_name().to_str()?.parse::<u32>().ok()?, Stat::read(&entry.path())?))
    };
    let mut others: Vec<_> = fs::read_dir("/proc").ok()?.flatten().filter_map(read).collect();
    let mut family: Vec<_> = others.extract_if(.., |(id, _)| *id == root).collect();
    let mut usage = Usage::default();
    while let Some((id, stat)) = family.pop() {
        usage.processes.push(id);
        usage.memory += resident_bytes(id).unwrap_or(0);
        usage.ticks += stat.ticks;
        usage.has_solver |= stat.name.starts_with("z3") && stat.state != 'Z';
        family.extend(others.extract_if(.., |(_, other)| other.parent == id));
    }
    Some(usage)
}

impl Usage {
    /// One that runs, or waits for a processor or for the disk.
    pub fn has_runnable_thread(&self) -> bool {
        let folders = self.processes.iter().flat_map(|id| fs::read_dir(format!("/proc/{id}/task")));
        let mut threads = folders.flatten().flatten().filter_map(|entry| Stat::read(&entry.path()));
        threads.any(|thread| matches!(thread.state, 'R' | 'D'))
    }
}

impl Stat {
    fn read(folder: &Path) -> Option<Self> {
        let bytes = fs::read(folder.join("stat")).ok()?;
        let text = String::from_utf8_lossy(&bytes);
        // The name in parentheses can hold anything, so count from its end.
        let (name, rest) = text.split_once('(')?.1.rsplit_once(')')?;
        let fields: Vec<&str> = rest.split_whitespace().take(13).collect();
        let number = |at: usize| fields.get(at)?.parse::<u64>().ok();
        Some(Self {
            name: name.to_owned(),
            state: fields.first()?.chars().next()?,
            parent: number(1)?.try_into().ok()?,
            ticks: number(11)? + number(12)?,
        })
    }
}

fn resident_bytes(id: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{id}/status")).ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(kibibytes.split_whitespace().next()?.parse::<u64>().ok()? << 10)
}
