//! Which file includes which.

use crate::{Problem, paths::beside, source::read_program};
use mutator_model::{LineIndex, Span};
use mutator_syntax::{Token, TokenKind, tokenize};
use std::{
    collections::{HashMap, HashSet},
    path::{Path, PathBuf},
    rc::Rc,
};

const MAX_DEPTH: usize = 200;

const DECLARATIONS: &[&str] = &[
    "class",
    "codatatype",
    "const",
    "datatype",
    "function",
    "iterator",
    "lemma",
    "method",
    "module",
    "newtype",
    "predicate",
    "trait",
    "type",
];

/// What planning needs to know about a file, so that its text need not be kept.
pub(crate) struct Outline {
    /// Each included file with the line of its `include`.
    includes: Vec<(PathBuf, usize)>,
    /// The names declared outside any module.
    pub names: HashSet<String>,
    /// Whether every brace is closed.
    pub balanced: bool,
}

#[derive(Default)]
pub(crate) struct IncludeGraph {
    outlines: HashMap<PathBuf, Result<Rc<Outline>, Problem>>,
}

impl IncludeGraph {
    pub fn outline(&mut self, path: &Path) -> Result<Rc<Outline>, Problem> {
        let read = || Ok(Rc::new(outline(path, &read_program(path)?)));
        self.outlines.entry(path.to_owned()).or_insert_with(read).clone()
    }

    /// The files with all that they include, each once and after what it includes. Files may
    /// include each other, as in Dafny.
    pub fn closure<'a>(
        &mut self,
        files: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<Vec<PathBuf>, Problem> {
        let mut search = Search::default();
        files.into_iter().try_for_each(|file| self.visit(file, &mut search))?;
        Ok(search.order)
    }

    fn visit(&mut self, path: &Path, search: &mut Search) -> Result<(), Problem> {
        if !search.seen.insert(path.to_owned()) {
            return Ok(());
        }
        if search.depth >= MAX_DEPTH {
            return Err(Problem::IncludesTooDeep { path: path.to_owned(), limit: MAX_DEPTH });
        }
        search.depth += 1;
        for (included, line) in &self.outline(path)?.includes {
            self.visit(included, search).map_err(|problem| match problem {
                Problem::Missing(target) => {
                    Problem::MissingInclude { from: path.to_owned(), line: *line, target }
                }
                other => other,
            })?;
        }
        search.depth -= 1;
        search.order.push(path.to_owned());
        Ok(())
    }
}

#[derive(Default)]
struct Search {
    depth: usize,
    seen: HashSet<PathBuf>,
    order: Vec<PathBuf>,
}

/// The `include` directives, which come before anything else, each with its path.
fn directives(text: &str, tokens: &[Token]) -> Vec<(Span, String)> {
    let directive = |pair: &[Token]| {
        let (keyword, path) = (&pair[0], &pair[1]);
        let found = &text[keyword.span.range()] == "include" && path.kind == TokenKind::String;
        found.then(|| (keyword.span.to(path.span), unquote(&text[path.span.range()])))
    };
    tokens.chunks_exact(2).map_while(directive).collect()
}

fn unquote(literal: &str) -> String {
    match literal.strip_prefix('@') {
        Some(verbatim) => verbatim.trim_matches('"').to_owned(),
        None => literal.trim_matches('"').replace("\\\\", "\\").replace("\\'", "'"),
    }
}

fn outline(path: &Path, text: &str) -> Outline {
    let tokens = tokenize(text);
    let lines = LineIndex::new(text);
    let includes = directives(text, &tokens)
        .into_iter()
        .map(|(span, written)| (beside(path, &written), lines.line(span.start)))
        .collect();
    let (outer, balanced) = outside_braces(text, &tokens);
    Outline { includes, names: declared_names(&outer), balanced }
}

/// The tokens outside all braces, which also drops attributes, and whether the braces pair up.
fn outside_braces<'a>(text: &'a str, tokens: &[Token]) -> (Vec<&'a str>, bool) {
    let mut depth = 0_isize;
    let mut outer = Vec::new();
    for token in tokens {
        match &text[token.span.range()] {
            "{" | "{:" => depth += 1,
            "}" => depth -= 1,
            word if depth == 0 => outer.push(word),
            _ => {}
        }
    }
    (outer, depth == 0)
}

fn declared_names(words: &[&str]) -> HashSet<String> {
    let declared = |at: usize| {
        let (keyword, mut name) = (words[at], words.get(at + 1)?.to_string());
        let ends_function = at > 0 && words[at - 1] == "by";
        if !DECLARATIONS.contains(&keyword) || DECLARATIONS.contains(&&*name) || ends_function {
            return None;
        }
        name.extend(
            words[at + 2..].chunks_exact(2).take_while(|pair| pair[0] == ".").flatten().copied(),
        );
        Some(name)
    };
    (0..words.len()).filter_map(declared).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_outer_declarations_are_names() {
        let text = "module {:extern} A.B { method Inner() {} }
            function method F(): int { 1 } by method { return 1; }
            ghost const c := 1 datatype D = X";
        let mut names: Vec<_> = outline(Path::new("a.dfy"), text).names.into_iter().collect();
        names.sort();
        assert_eq!(names, ["A.B", "D", "F", "c"]);
    }

    #[test]
    fn commented_includes_do_not_count() {
        let text =
            "// include \"a.dfy\"\ninclude @\"x\\b.dfy\" include \"c\\\\d.dfy\"\nconst k := 1";
        let paths: Vec<_> = directives(text, &tokenize(text)).into_iter().map(|d| d.1).collect();
        assert_eq!(paths, ["x\\b.dfy", "c\\d.dfy"]);
    }
}
