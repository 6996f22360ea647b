use super::*;
use backend_testing::without_dafny;
use expect_test::expect;
use mutator_model::apply_edits;
use std::path::Path;

fn findings(source: &str) -> Vec<Finding> {
    without_dafny(source, async |cx| {
        let mut all = Vec::new();
        for id in cx.program().member_ids() {
            all.extend(find(&cx, id).await);
        }
        all
    })
}

fn messages(source: &str) -> String {
    findings(source).iter().map(|it| format!("{}: {}\n", it.member, it.message)).collect()
}

fn mistake(name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../tests/mistakes");
    std::fs::read_to_string(folder.join(name)).unwrap()
}

#[test]
fn every_weak_mistake_is_found_without_dafny() {
    let table = mistake("expected.csv");
    let rows = table.lines().map(|row| row.split(',').collect::<Vec<_>>());
    let rows: Vec<_> = rows.filter(|row| row[2].contains("weak")).collect();
    let mut files: Vec<&str> = rows.iter().map(|row| row[0]).collect();
    files.dedup();
    let all: String = files.into_iter().map(|file| messages(&mistake(file))).collect();
    for row in &rows {
        assert!(all.contains(&format!("{}: ", row[1])), "{row:?}");
    }
    expect![[r#"
        Positives: For `xs = [0]` your code returns `[]`, but your spec also accepts `[1]`. Code that always returns `[]` meets the spec on every input that was tried.
        FindDebt: For `sums = [-1, 0]` your code returns `Hit(0)`, but your spec also accepts `Hit(1)`.
        Tape.Put: For `this.cells = [0], this.used = 0, this.limit = 0, v = 0` your code ends with `this.limit = 0`, but your spec also accepts `this.limit = 1`.
        Tape.Put: For `this.cells = [0, 0], this.used = 0, this.limit = 0, v = 0` your code ends with `this.cells = [0, 0]`, but your spec also accepts `this.cells = [0, 1]`.
        Unpaid: For `bills = [0], paid = []` your code returns `[0]`, but your spec also accepts `[]`. Code that always returns `[]` meets the spec on every input that was tried.
        Peak: For `moves = ""` your code returns `0`, but your spec also accepts `1`. Code that always returns `0` meets the spec on every input that was tried.
        Peaks: For `trips = []` your code returns `[]`, but your spec also accepts `[0]`. Code that always returns `[]` meets the spec on every input that was tried.
        Place: For `s = [], v = 0` your code returns `[0]`, but your spec also accepts `[]`. Code that always returns `[]` meets the spec on every input that was tried. All that the spec promises is in `Rising`.
        Order: For `xs = []` your code returns `[]`, but your spec also accepts `[0]`. Code that always returns `[]` meets the spec on every input that was tried. All that the spec promises is in `Rising`.
        Enter: The step `Enter` does not settle `h.open`: for `g = Gate(0, true)` it allows both `h = Gate(1, false)` and `h = Gate(1, true)`.
        Hall._ctor: For `n = 1, sold = []` your code ends with `this.taken = []`, but your spec also accepts `this.taken = [0]`. It leaves `this.seats` and `this.lamps` open too.
        Hall.Sell: For `this.seats = 1, this.taken = [], this.lamps = [false], who = 0` your code ends with `this.taken = [0]`, but your spec also accepts `this.taken = []`. It leaves `this.lamps` open too. Code that does nothing meets the spec on every input that was tried.
        Trade: For `left = 1, right = 0` your code returns `l = 0, r = 1`, but your spec also accepts `l = -1, r = 2`.
        Locate: For `shelf = [], item = 0` your code returns `-1`, but your spec also accepts `0`. Code that always returns `0` meets the spec on every input that was tried. All that the spec promises is in `Located`.
    "#]].assert_eq(&all);
}

/// The first line of each of these twins says that it leaves this much open.
#[test]
fn a_fixed_twin_draws_only_the_freedom_that_it_admits_to() {
    let table = mistake("expected.csv");
    let mut names: Vec<_> =
        table.lines().filter_map(|row| Some(row.split_once(".dfy")?.0)).collect();
    names.dedup();
    let all: String =
        names.iter().map(|name| messages(&mistake(&format!("{name}_fixed.dfy")))).collect();
    expect![[r#"
        ReadSensor: For `port = 0` your spec accepts both `0` and `1`. Code that always returns `0` meets the spec on every input that was tried.
        Doubled: For `port = 0` your spec accepts both `0` and `2`. Code that always returns `0` meets the spec on every input that was tried.
        FindDebt: For `sums = [-1, -1]` your code returns `Hit(0)`, but your spec also accepts `Hit(1)`.
        Unpaid: For `bills = [1, 0], paid = []` your code returns `[1, 0]`, but your spec also accepts `[0, 1]`.
        Hall._ctor: For `n = 1, sold = []` your code ends with `this.lamps[..] = [false]`, but your spec also accepts `this.lamps[..] = [true]`.
        Hall.Sell: For `this.seats = 1, this.taken = [], this.lamps = [false], who = 0` your code ends with `this.lamps[..] = [false]`, but your spec also accepts `this.lamps[..] = [true]`.
    "#]].assert_eq(&all);
}

#[test]
fn the_examples_make_a_wrong_definition_plain() {
    let examples = |file: &str, name: &str| {
        without_dafny(&mistake(file), async |cx| {
            let id =
                cx.program().member_ids().find(|id| cx.program().member(*id).name.text == name);
            let all = |list: &[_]| list.iter().map(assignments).collect::<Vec<_>>().join("; ");
            let examples = cx.runner().examples(id.unwrap()).into_iter();
            let lines = examples.map(|it| {
                format!(
                    "({}) yes: {} no: {}\n",
                    assignments(&it.inputs),
                    all(&it.accepts),
                    all(&it.rejects)
                )
            });
            lines.collect::<String>()
        })
    };
    expect![[r#"
        (n = 0) yes: AllSmall(n) = true no: 
        (n = 9) yes: AllSmall(n) = true no: 
        (n = 15) yes: AllSmall(n) = false no: 
        (n = 10) yes: AllSmall(n) = true no: 
        (n = 14) yes: AllSmall(n) = true no: 
    "#]]
    .assert_eq(&examples("wrong_predicate.dfy", "AllSmall"));
    expect![[r#"
        () yes: start = 0, end = 0, took = 0; start = 1, end = 1, took = 0 no: start = 1, end = 0, took = 0; start = 0, end = 1, took = 1
    "#]].assert_eq(&examples("clock_as_function.dfy", "TimeBaking"));
}

#[test]
fn the_body_of_a_function_counts_where_others_can_see_it() {
    let size = |modifier: &str, user: &str| {
        let function =
            "function Size(x: int): int ensures Size(x) >= 0 { if x < 0 then -x else x }";
        findings(&format!("{modifier} {function}\n{user}")).len()
    };
    let method = "method M(x: int) returns (r: int) ensures r == Size(x) { r := Size(x); }";
    let lemma = "lemma L(x: int) ensures Size(x) == x || Size(x) == -x { reveal Size(); }";
    assert_eq!([size("", ""), size("", method), size("ghost", "")], [1, 0, 0]);
    assert_eq!([size("opaque", method), size("opaque", lemma)], [1, 0]);
    let exported = |how: &str| size(&format!("module A {{ export {how} Size ghost"), "}");
    assert_eq!(["provides", "reveals"].map(exported), [1, 0]);
}

#[test]
fn the_offered_comment_accepts_its_own_gap_and_no_other() {
    let source = "class C {\r\n  var n: int\r\n  method M() returns (r: int) modifies this\r\n    \
                  ensures r > 0 && n > 0 { r, n := 1, 1; }\r\n}\r\n";
    let before = findings(source);
    assert_eq!(before.len(), 2);
    let edited = apply_edits(source, &[before[0].accept.clone().unwrap()]).unwrap();
    assert!(edited.contains("\r\n  // dafny-mutants: allow r\r\n  method M()"), "{edited}");
    assert_eq!(
        findings(&edited).iter().map(|it| &it.message).collect::<Vec<_>>(),
        [&before[1].message]
    );
    let with = |comment: &str| findings(&edited.replace("allow r", comment)).len();
    let comments = ["allow", "allow: any will do", "allow r, n: either", "allow this, r", "skip"];
    assert_eq!(comments.map(with), [0; 5]);
    assert_eq!(["allowed", "allow q", "allow q: not r"].map(with), [2; 3]);
}

#[test]
fn a_comment_belongs_to_one_member_and_every_offered_comment_works() {
    let source = "datatype S = S(a: int, b: int) predicate Next(s: S, t: S) { t.a == s.a + 1 }
        function F(x: int, y: int): int ensures F(x, y) >= x { x }
        method M() returns (r: int) ensures r > 0 { r := 1; } method N() returns (r: int) ensures r > 0";
    let all = findings(source);
    assert_eq!(all.len(), 4);
    for finding in &all {
        let edited = apply_edits(source, &[finding.accept.clone().unwrap()]).unwrap();
        let left: Vec<String> = findings(&edited).into_iter().map(|it| it.member).collect();
        assert!(left.len() == 3 && !left.contains(&finding.member), "{edited}");
    }
}

#[test]
fn a_counterexample_is_sorted_by_what_it_is_about() {
    let facts = ["12345 == x", "6 == r_outcome1", "7 == a_outcome2[0]"].map(String::from);
    let (inputs, outcomes) = split_by_outcome(&facts);
    assert_eq!(inputs, ["12345 == x"]);
    assert_eq!(outcomes, [["6 == r"], ["7 == a[0]"]]);
}
