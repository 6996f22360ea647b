use crate::{driver, finish, job};
use backend_jobs::Cache;
use mutator_analysis::Job;
use mutator_model::{Event, FileReport, Verdict};
use std::{fs, path::Path, time::Duration};

const FIRST: &str = "method First(x: nat) returns (y: int) ensures y >= 0 { y := x + 2; }\n";
/// `Secret` has no body to run, so Dafny has to judge these mutants.
const SECOND: &str = "function Secret(x: int): int\nmethod Second(x: int) returns (y: int)\n  ensures y == Secret(x) + 3\n{ y := Secret(x) + 3; }\n";

fn kill_lines(file: &FileReport) -> Vec<usize> {
    let second = file.mutants.iter().filter(|mutant| mutant.member == "Second");
    second
        .map(|mutant| mutant.judgement.as_ref().unwrap().killed_by.as_ref().unwrap().line)
        .collect()
}

#[test]
fn only_what_changed_goes_to_dafny_again() {
    let folder = tempfile::tempdir().unwrap();
    let run =
        |source: &str| finish(&driver(Cache::open(folder.path()).ok()), job(source, &["AOR"]));
    let source = format!("{FIRST}{SECOND}");
    let (first, cold) = run(&source);
    assert!(first.mutants.iter().any(|mutant| mutant.verdict() == Some(Verdict::Alive)));
    assert_eq!(kill_lines(&first), [4, 4]);

    let (again, warm) = run(&source);
    assert_eq!((again, warm.counts.proofs), (first, 0));

    let (moved, shifted) = run(&format!("// a new line\n{source}"));
    assert_eq!((kill_lines(&moved), shifted.counts.proofs), (vec![5, 5], 0));

    let (_, edited) = run(&source.replace("x + 2", "x + 4"));
    assert!(
        edited.counts.cache_hits >= 3
            && 0 < edited.counts.proofs
            && edited.counts.proofs < cold.counts.proofs,
        "{edited:?}"
    );
}

#[test]
fn an_answer_serves_longer_time_limits_but_not_shorter_ones() {
    let folder = tempfile::tempdir().unwrap();
    let proofs_with_limit = |seconds| {
        let job = Job { time_limit: Duration::from_secs(seconds), ..job(SECOND, &["AOR"]) };
        finish(&driver(Cache::open(folder.path()).ok()), job).1.counts.proofs
    };
    let [cold, longer, shorter] = [20, 60, 1].map(proofs_with_limit);
    assert!(cold > 0 && longer == 0 && shorter > 0, "{cold}, {longer}, {shorter}");
}

#[test]
fn a_cache_of_the_first_release_opens_and_keeps_its_entries() {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/it/first-release-cache");
    let entries = |root: &Path| -> Vec<_> {
        let shards = fs::read_dir(root.join("v1")).unwrap().map(|it| it.unwrap().path());
        let files =
            shards.flat_map(|shard| fs::read_dir(shard).unwrap()).map(|it| it.unwrap().path());
        files
            .map(|it| (it.strip_prefix(root).unwrap().to_owned(), fs::read(&it).unwrap()))
            .collect()
    };
    let (folder, mut recorded) = (tempfile::tempdir().unwrap(), FileReport::default());
    for (name, bytes) in entries(&fixture) {
        fs::create_dir_all(folder.path().join(&name).parent().unwrap()).unwrap();
        fs::write(folder.path().join(name), &bytes).unwrap();
        let events: Vec<Event> = serde_json::from_slice(&bytes).unwrap_or_default();
        events.iter().for_each(|event| recorded.apply(event));
    }
    let source = "method Twice(x: nat) returns (y: int)\n  ensures y >= x\n{\n  y := x + x;\n}\n";
    let (file, _) = finish(&driver(Cache::open(folder.path()).ok()), job(source, &["AOR"]));
    let verdicts = |file: &FileReport| -> Vec<_> {
        file.mutants.iter().map(|mutant| (mutant.id.clone(), mutant.verdict().unwrap())).collect()
    };
    assert_eq!(verdicts(&file), verdicts(&recorded));
    assert!(entries(&fixture).iter().all(|(name, _)| folder.path().join(name).exists()));
}
