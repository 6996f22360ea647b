//! Which files form a program, and what happens to each.

use crate::Folder;
use backend_project::{Discovery, FunctionSyntax, OUTPUT_MARKER, Options, Problem, discover};
use std::{io::Write, time::Duration};

/// Each program as its files with their roles.
fn programs(found: &Discovery) -> Vec<String> {
    let describe = |plan: &backend_project::Plan| {
        let files = plan.load().unwrap().into_iter().zip(plan.paths());
        let roles = files
            .map(|(file, path)| format!("{} {:?}", path.file_stem().unwrap().display(), file.role));
        roles.collect::<Vec<_>>().join(", ")
    };
    found.programs.iter().map(describe).collect()
}

fn problems(found: &Discovery) -> Vec<&Problem> {
    found.unreadable.iter().map(|unreadable| &unreadable.problem).collect()
}

#[test]
fn an_included_file_is_trusted_unless_it_is_named() {
    let folder = Folder::with(&[
        ("main.dfy", "include \"sub dir/lib.dfy\"\nmethod M() {}"),
        ("sub dir/lib.dfy", "method L() {}"),
    ]);
    let options = Options::default();
    assert_eq!(programs(&folder.discover("main.dfy", &options)), ["lib Trusted, main Mutated"]);
    assert_eq!(programs(&folder.discover("", &options)), ["lib Mutated, main Mutated"]);
}

#[test]
fn submissions_that_share_a_file_stay_apart() {
    let folder = Folder::with(&[
        ("ann.dfy", "include \"lib.dfy\" method Max() {}"),
        ("bob.dfy", "include \"lib.dfy\" method Max() {}"),
        ("cyd.dfy", "include \"lib.dfy\" method Min() {}"),
        ("lib.dfy", "function F(): int { 1 }"),
        ("own.dfy", "method Max() {}"),
    ]);
    let found = folder.discover("", &Options::default());
    let expected = [
        "lib Trusted, ann Mutated",
        "lib Trusted, bob Mutated",
        "lib Trusted, cyd Mutated",
        "lib Mutated, ann Context, cyd Context",
        "own Mutated",
    ];
    assert_eq!(programs(&found), expected);
    assert!(found.notes[0].contains("bob.dfy"), "{:?}", found.notes);
}

#[test]
fn a_bad_file_does_not_stop_the_rest() {
    let folder = Folder::with(&[("a.dfy", "\ninclude \"gone.dfy\""), ("c.dfy", "method M() {}")]);
    let found = folder.discover("", &Options::default());
    assert_eq!(programs(&found), ["c Mutated"]);
    let missing = Problem::MissingInclude {
        from: folder.path("a.dfy"),
        line: 2,
        target: folder.path("gone.dfy"),
    };
    assert_eq!(problems(&found), [&missing]);
}

#[test]
fn files_may_include_each_other() {
    let folder = Folder::with(&[
        ("a.dfy", "include \"b.dfy\" method A() {}"),
        ("b.dfy", "include \"a.dfy\" include \"b.dfy\" method B() {}"),
        ("c.dfy", "include \"d.dfy\" method A() {}"),
        ("d.dfy", "include \"c.dfy\" method D() {}"),
    ]);
    let options = Options::default();
    assert_eq!(programs(&folder.discover("a.dfy", &options)), ["b Trusted, a Mutated"]);
    let both = ["b Mutated, a Mutated", "d Mutated, c Mutated"];
    assert_eq!(programs(&folder.discover("", &options)), both);
}

#[test]
fn a_project_is_one_program_with_its_options() {
    let config = "base = 'base/base.toml'\nincludes = ['src/**/*.dfy']\nexcludes = ['src/old']\n\
        [options]\nunicode-char = false\ntarget = 'cs'\nsolver-path = 'z3'\nverification-time-limit = 7";
    let folder = Folder::with(&[
        ("dfyconfig.toml", config),
        (
            "base/base.toml",
            "[options]\nfunction-syntax = 3\nunicode-char = true\nlibrary = ['lib.dfy']",
        ),
        ("lib.dfy", "function L(): int { 1 }"),
        ("src/a.dfy", "function method F(): int { 1 }"),
        ("src/deep/b.dfy", "method M() {}"),
        ("src/old/c.dfy", "method M() {}"),
    ]);
    let options = Options::default();
    for whole in ["", "dfyconfig.toml"] {
        assert_eq!(
            programs(&folder.discover(whole, &options)),
            ["lib Trusted, a Mutated, b Mutated"]
        );
    }
    let found = folder.discover("src/a.dfy", &options);
    assert_eq!(programs(&found), ["lib Trusted, a Mutated, b Context"]);
    assert!(found.notes[0].contains("`solver-path` is not used"));
    let program = folder.plan("src/a.dfy", &options);
    assert_eq!(program.flags, ["--unicode-char:false"]);
    assert_eq!(program.time_limit, Some(Duration::from_secs(7)));
    assert!(program.load().unwrap()[0].text.starts_with("ghost function L"));

    assert_eq!(programs(&folder.discover("src/old/c.dfy", &options)), ["c Mutated"]);
    let alone = Options { ignore_projects: true, ..options };
    assert_eq!(programs(&folder.discover("src/deep/b.dfy", &alone)), ["b Mutated"]);
}

#[test]
fn the_command_line_wins_over_the_project_file() {
    let config = "[options]\nunicode-char = false\nfunction-syntax = 3";
    let folder = Folder::with(&[("dfyconfig.toml", config), ("a.dfy", "predicate P()")]);
    let mut options = Options::default();
    options
        .add_dafny_flags(&["--unicode-char", "--function-syntax", "4"].map(String::from))
        .unwrap();
    assert_eq!(options.function_syntax, Some(FunctionSyntax::Four));
    let program = folder.plan("", &options);
    assert_eq!(
        (&*program.load().unwrap()[0].text, &program.flags[..]),
        ("predicate P()", &["--unicode-char".into()][..])
    );
}

#[test]
fn a_bad_project_file_is_named() {
    for (config, cause) in
        [("include = []", "unknown field"), ("base = 'dfyconfig.toml'", "own `base`")]
    {
        let folder = Folder::with(&[("dfyconfig.toml", config)]);
        let message =
            problems(&folder.discover("dfyconfig.toml", &Options::default()))[0].to_string();
        assert!(message.contains("dfyconfig.toml") && message.contains(cause), "{message}");
    }
}

#[test]
fn libraries_are_trusted_in_every_form() {
    let mut doo = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    doo.start_file("program", zip::write::SimpleFileOptions::default()).unwrap();
    doo.write_all(b"module Built { predicate method P() predicate Q() }").unwrap();
    doo.start_file("manifest.toml", zip::write::SimpleFileOptions::default()).unwrap();
    doo.write_all("\u{feff}[options]\nfunction-syntax = \"3\"".as_bytes()).unwrap();
    let doo = doo.finish().unwrap().into_inner();
    let folder =
        Folder::with(&[("a.dfy", &b"method M() {}"[..]), ("lib/b.dfy", b""), ("c.doo", &doo)]);
    let options =
        Options { libraries: vec![folder.path("lib"), folder.path("c.doo")], ..Options::default() };
    assert_eq!(programs(&folder.discover("", &options)), ["b Trusted, c Trusted, a Mutated"]);
    assert_eq!(
        folder.load("", &options)[1].text,
        "module Built { predicate  P() ghost predicate Q() }"
    );

    let missing = Options { libraries: vec![folder.path("gone.dfy")], ..Options::default() };
    let refused = discover(&[folder.path("a.dfy")], &missing).unwrap_err();
    assert_eq!(refused, Problem::Missing(folder.path("gone.dfy")));
}

#[test]
fn a_folder_leaves_out_what_is_not_the_users_code() {
    let marker = format!("out/{OUTPUT_MARKER}");
    let names =
        ["a.dfy", ".git/b.dfy", "out/alive/c.dfy", &marker, "gen/d.dfy", "e.txt", "alive/f.dfy"];
    let folder = Folder::with(&names.map(|name| (name, "")));
    let options =
        Options { excludes: vec![(folder.path(""), "gen/*".into())], ..Options::default() };
    assert_eq!(programs(&folder.discover("", &options)), ["a Mutated", "f Mutated"]);
    assert_eq!(
        problems(&folder.discover("out", &options)),
        [&Problem::NoFiles(folder.path("out"))]
    );
}

#[test]
fn a_file_with_an_unclosed_brace_goes_last() {
    let folder =
        Folder::with(&[("dfyconfig.toml", ""), ("a.dfy", "module A {"), ("b.dfy", "module B {}")]);
    assert_eq!(programs(&folder.discover("", &Options::default())), ["b Mutated, a Mutated"]);
}

#[test]
fn dafny_3_syntax_gets_its_remedy() {
    let folder = Folder::with(&[("a.dfy", "\nfunction method F(): int { 1 }")]);
    let message =
        folder.discover("", &Options::default()).programs[0].load().unwrap_err().to_string();
    assert!(message.contains("a.dfy:2:") && message.contains("--function-syntax 3"), "{message}");
}

#[test]
fn a_huge_file_is_refused() {
    let folder = Folder::with(&[("a.dfy", vec![b' '; (16 << 20) + 1])]);
    assert!(matches!(
        problems(&folder.discover("", &Options::default()))[..],
        [Problem::TooLarge { .. }]
    ));
}
