//! What a server will not hand to Dafny: `include`, and attributes not known to be harmless.
//!
//! Dafny passes unknown attributes on to Boogie and Z3, so only a list of harmless ones is safe.

use mutator_model::LineIndex;
use mutator_syntax::{Token, TokenKind, tokenize};

#[rustfmt::skip]
const HARMLESS: &[&str] = &[
    "abstemious", "assume_concurrent", "assumption", "autoReq", "autoRevealDependencies",
    "autocontracts", "autotriggers", "axiom", "compile", "concurrent", "contradiction",
    "disableNonlinearArithmetic", "extern", "focus", "fuel", "induction", "inductionTrigger",
    "isolate", "isolate_assertions", "main", "matchinglooprewrite", "nativeType", "no_trigger",
    "nowarn", "only", "opaque", "opaque_reveal", "print", "split", "split_here", "subsumption",
    "tailrecursion", "termination", "test", "transparent", "trigger", "vcs_split_on_every_assert",
    "verify",
];

#[rustfmt::skip]
const HARMLESS_AFTER_AT: &[&str] = &[
    "AssumeCrossModuleTermination", "AutoContracts", "AutoRequires", "AutoRevealDependencies",
    "Axiom", "Compile", "Concurrent", "DisableNonlinearArithmetic", "Fuel", "Induction",
    "IsolateAssertions", "Print", "TailRecursion", "Test", "Transparent", "Trigger", "Verify",
    "VerifyOnly",
];

/// Dafny's other `@` attributes start like this. They are refused even where a label could stand.
const NEVER_A_LABEL: &[&str] =
    &["Options", "Priority", "ResourceLimit", "Synthesize", "TimeLimit", "Vcs"];

/// Why a text is not handed to Dafny.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Objection {
    pub line: usize,
    pub ground: Ground,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ground {
    Nesting,
    /// With the whole message.
    Content(String),
}

/// Checks what a text contains, and that its brackets nest at most `nesting` deep. It only reads
/// tokens, so it is safe on any text.
pub fn screen(source: &str, nesting: usize) -> Result<(), Objection> {
    let check = || {
        let text = Tokens::of(source);
        text.check_nesting(nesting).map_err(|offset| (offset, Ground::Nesting))?;
        let content = text.check_content().and_then(|()| check_under_directives(source));
        content.map_err(|(offset, cause)| (offset, Ground::Content(cause)))
    };
    check()
        .map_err(|(offset, ground)| Objection { line: LineIndex::new(source).line(offset), ground })
}

/// A message, after the byte that it is about.
type Fault = (usize, String);

/// Dafny drops `#` lines and `#if` branches before it looks for comments and strings, so they can
/// open or close either. In such a text nothing is taken for a comment or a string.
fn check_under_directives(source: &str) -> Result<(), Fault> {
    let mut has_directive = false;
    for (offset, _) in source.match_indices('#') {
        // .NET skips invisible characters when it compares the start of a line.
        let before = source[..offset].bytes().rev();
        let mut before = before.take_while(|byte| !matches!(byte, b'\n' | b'\r'));
        if before.any(|byte| byte.is_ascii_graphic()) {
            continue;
        }
        let after = source[offset + 1..].bytes().filter(|&b| b.is_ascii_graphic() || b == b' ');
        if after.take(4).eq(*b"line") {
            let cause = "`#line` is not allowed here, since it changes where Dafny reports errors.";
            return Err((offset, cause.to_owned()));
        }
        has_directive = true;
    }
    if !has_directive {
        return Ok(());
    }
    let bare = source.replace("@\"", "^^").replace(['/', '"', '\'', '#'], "^");
    let context = "In a program with `#` lines, comments and inactive text are checked too";
    Tokens::of(&bare).check_content().map_err(|(at, cause)| (at, format!("{context}: {cause}")))
}

struct Tokens<'a> {
    source: &'a str,
    tokens: Vec<Token>,
}

impl<'a> Tokens<'a> {
    fn of(source: &'a str) -> Self {
        Self { source, tokens: tokenize(source) }
    }

    fn text(&self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |token| token.text(self.source))
    }

    fn is_word(&self, index: usize) -> bool {
        self.tokens.get(index).is_some_and(|token| token.kind == TokenKind::Word)
    }

    fn check_nesting(&self, most: usize) -> Result<(), usize> {
        let mut depth = 0_usize;
        for (index, token) in self.tokens.iter().enumerate() {
            match self.text(index) {
                "(" | "[" | "{" | "{:" => depth += 1,
                ")" | "]" | "}" => depth = depth.saturating_sub(1),
                _ => {}
            }
            if depth > most {
                return Err(token.span.start);
            }
        }
        Ok(())
    }

    fn check_content(&self) -> Result<(), Fault> {
        for (index, token) in self.tokens.iter().enumerate() {
            let cause = match self.text(index) {
                "include" if !self.is_word(index + 1) => Some(
                    "`include` is not allowed here. Paste the other file's text in, \
                     or run `dafny-mutants check` on your own machine."
                        .to_owned(),
                ),
                "{:" => self.harmful_attribute(index + 1),
                "{" if self.text(index + 1).starts_with(':') => self.harmful_attribute(index + 2),
                "@" => self.harmful_after_at(index),
                _ => None,
            };
            if let Some(cause) = cause {
                return Err((token.span.start, cause));
            }
        }
        Ok(())
    }

    fn harmful_attribute(&self, name: usize) -> Option<String> {
        let harmless = HARMLESS.contains(&self.text(name)) || self.only_chooses_syntax(name);
        (!harmless).then(|| not_allowed(&format!("{{:{}}}", shortened(self.text(name)))))
    }

    /// As in `{:options "--function-syntax:4"}`.
    fn only_chooses_syntax(&self, name: usize) -> bool {
        let option = self.text(name + 1).trim_matches('"').trim_start_matches(['-', '/']);
        self.text(name) == "options"
            && self.text(name + 2) == "}"
            && matches!(
                option.split_once([':', '=']),
                Some((
                    "functionSyntax" | "function-syntax" | "quantifierSyntax" | "quantifier-syntax",
                    "3" | "4"
                ))
            )
    }

    /// `@` starts an attribute, or names a label as in `old@Start(x)` and `Grew@Start(x)`.
    fn harmful_after_at(&self, at: usize) -> Option<String> {
        let name = self.text(at + 1);
        let previous = at.checked_sub(1);
        let follows_a_name = previous.is_some_and(|previous| {
            matches!(self.text(previous), "old" | "fresh" | "unchanged" | "allocated")
                || self.tokens[previous].span.end == self.tokens[at].span.start
                    && (self.is_word(previous) || self.text(previous) == ">")
        });
        // Dafny's own attributes all start with a capital.
        let is_label = name.starts_with(|c: char| c.is_ascii_lowercase() || c.is_ascii_digit())
            || follows_a_name
                && self.is_word(at + 1)
                && !NEVER_A_LABEL.iter().any(|start| name.starts_with(start));
        let harmless = is_label || HARMLESS_AFTER_AT.contains(&name);
        (!harmless).then(|| not_allowed(&format!("@{}", shortened(name))))
    }
}

fn shortened(name: &str) -> String {
    name.chars().take(40).collect()
}

fn not_allowed(attribute: &str) -> String {
    format!(
        "The attribute `{attribute}` is not allowed here, since attributes can set solver options \
         or lift limits. Remove it, or run `dafny-mutants check` on your own machine."
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::{prelude::*, sample::select, test_runner::RngSeed};

    fn refusal(source: &str) -> Option<String> {
        screen(source, 4).err().map(|Objection { line, ground }| match ground {
            Ground::Nesting => format!("Line {line}: The nesting"),
            Ground::Content(cause) => format!("Line {line}: {cause}"),
        })
    }

    #[test]
    fn ordinary_programs_pass() {
        for source in [
            "// include \"a.dfy\" {:timeLimit 0} @Options\nmethod M() {}",
            "/* /* nested */ include \"a.dfy\" */ const s := \"include {:rlimit 0}\"",
            "const s := @\"\"\" {:rlimit 0}\" const included := {1}",
            "lemma {:induction false} {: verify true} L() { assert {:split_here} true; }",
            "@IsolateAssertions @Fuel(1, 2) method M() { label A: assert old@A(x) && F@A(x); }",
            "module {:options \"--function-syntax:4\"} M {}",
            "#if DEBUG\n// include the last element\nmethod {:axiom} M()\n#endif\nconst s := @\"\"",
            "predicate P(k: nat) { Q#[k](1) }",
        ] {
            assert_eq!(refusal(source), None, "{source}");
        }
    }

    #[test]
    fn each_spelling_is_refused_at_its_line() {
        for (source, expected) in [
            ("\u{feff}include \"a.dfy\"", "Line 1: `include`"),
            ("// x\rinclude/**/@\"a.dfy\"", "Line 2: `include`"),
            ("method {:timeLimit 0} M()", "`{:timeLimit}`"),
            ("method {: /* opaque */\n rlimit 0} M()", "`{:rlimit}`"),
            ("method { :smt_option \"x\"} M()", "`{:smt_option}`"),
            ("method {:opaque} {:timeLimitMultiplier 9} M()", "`{:timeLimitMultiplier}`"),
            ("method {:not_invented_yet} M()", "`{:not_invented_yet}`"),
            ("module {:options \"--function-syntax:4\", \"-x\"} M {}", "`{:options}`"),
            ("module {:options \"--function-syntax:4 -x\"} M {}", "`{:options}`"),
            ("const c := '\"' method {:rlimit 0} M() // \"", "`{:rlimit}`"),
            ("const s := @\"\\\" method {:rlimit 0} M() // \"", "`{:rlimit}`"),
            ("@TimeLimit(0) method M()", "`@TimeLimit`"),
            ("@ /**/ ResourceLimit(\"0\") method M()", "`@ResourceLimit`"),
            ("@(Options)(\"x\") module M {}", "`@(`"),
            ("const c := d@TimeLimit(0) method M() { label TimeLimit: }", "`@TimeLimit`"),
            ("#if X\ninclude \"a.dfy\"\n#endif", "Line 2: In a program with `#` lines"),
            ("#if !X\ninclude \"a.dfy\"\n#endif", "Line 2: `include`"),
            ("#if X\n/*\n#endif\nmethod {:rlimit 0} M() // */", "`{:rlimit}`"),
            ("\u{200b}#if X /*\n#else\nmethod {:rlimit 0} M()\n#endif\n// */", "Line 3"),
            ("method {:\n#if X\nopaque}\n#else\nrlimit 0}\n#endif", "not allowed"),
            ("/*\n#pragma /*\n*/ include \"a.dfy\" // */", "Line 3"),
            ("method M()\n#line 1 other.dfy\n{}", "Line 2: `#line`"),
            ("const c :=\n(([{(1)}]))", "Line 2: The nesting"),
        ] {
            let refusal = refusal(source).unwrap_or_default();
            assert!(refusal.contains(expected), "{source:?} gave {refusal:?}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(9), ..Default::default() })]

        #[test]
        fn nothing_hides_an_attribute_in_a_text_with_directives(
            noise in prop::collection::vec(
                select(&["/*", "*/", "//", "\"", "'", "@\"", "\\", "\n#else\n", "\n#endif\n", "é"][..]),
                0..8,
            )
        ) {
            let source = format!("#if X\n{} method {{:rlimit 0}} M()", noise.concat());
            prop_assert!(refusal(&source).is_some());
        }
    }
}
