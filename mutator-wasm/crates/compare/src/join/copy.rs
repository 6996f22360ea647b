//! Writes declarations of the reference into the file.
//!
//! What both declare alike is shared, and the rest gets a new name. No copy holds a line break, so
//! the file's own lines keep their numbers.

use super::meaning::{Declarations, is_state};
use crate::words::{Role, Word, body_start, unused_ending, within, write};
use mutator_model::{Edit, Span};
use mutator_syntax::ast::{ClauseKind, MemberId, MemberKind, ModuleId, TypeId, clause_exprs};
use mutator_types::Decl;
use std::collections::{BTreeMap, HashMap, HashSet};

pub(super) struct Copier<'a> {
    file: &'a Declarations<'a>,
    reference: &'a Declarations<'a>,
    ending: String,
    /// For a declaration of the reference, the file's with the same name.
    namesakes: HashMap<Decl, Decl>,
    /// For a declaration of the reference, the file's with the same meaning.
    shared: HashMap<Decl, Decl>,
    copied: Vec<Decl>,
    edits: Vec<Edit>,
}

impl<'a> Copier<'a> {
    pub fn new(file: &'a Declarations<'a>, reference: &'a Declarations<'a>) -> Self {
        let key =
            |side: &Declarations, decl| (matches!(decl, Decl::Type(_)), side.qualified_name(decl));
        let by_name: HashMap<_, _> = file.all().map(|decl| (key(file, decl), decl)).collect();
        let meanings: HashMap<Decl, String> = file.all().map(|it| (it, file.meaning(it))).collect();
        let tokens = reference.program.tokens.iter();
        let taken: HashSet<&str> = tokens.map(|it| reference.program.text(it.span)).collect();
        let (mut namesakes, mut shared) = (HashMap::new(), HashMap::new());
        for decl in reference.all() {
            let (namesake, meaning) =
                (by_name.get(&key(reference, decl)).copied(), reference.meaning(decl));
            // Under a name that the reference uses for something else, a variable could hide it.
            let others = file.all().filter(|it| !taken.contains(file.name(*it)));
            let same = namesake.into_iter().chain(others).find(|it| meanings[it] == meaning);
            namesakes.extend(namesake.map(|it| (decl, it)));
            shared.extend(same.map(|it| (decl, it)));
        }
        let ending = unused_ending(&[file.program, reference.program], "_ref");
        Self { file, reference, ending, namesakes, shared, copied: Vec::new(), edits: Vec::new() }
    }

    /// Whether the file has a member of the same name and meaning.
    pub fn is_unchanged(&self, id: MemberId) -> bool {
        let decl = Decl::Member(id);
        self.shared.get(&decl).is_some_and(|same| self.namesakes.get(&decl) == Some(same))
    }

    /// Gives the member's qualified name in the joined program, or the name of what is in the way.
    pub fn include(&mut self, id: MemberId) -> Result<String, String> {
        let closure = self.reference.closure(Decl::Member(id));
        let missing = closure.into_iter().filter(|decl| !self.shared.contains_key(decl));
        let missing: Vec<Decl> = missing.filter(|decl| !self.copied.contains(decl)).collect();
        if let Some(decl) = missing.iter().find(|decl| !self.can_copy(**decl)) {
            return Err(self.reference.qualified_name(*decl));
        }
        self.copied.extend(missing);
        let member = self.reference.program.member(id);
        let path = member.qualified_name.strip_suffix(&member.name.text).unwrap_or_default();
        Ok(format!("{path}{}", self.new_name(Decl::Member(id))))
    }

    /// Two datatypes or classes of one name cannot stand side by side, nor be passed for each other.
    fn can_copy(&self, decl: Decl) -> bool {
        let clashes = matches!(decl, Decl::Type(_))
            && self.reference.is_nominal(decl)
            && self.namesakes.contains_key(&decl);
        let module = self.reference.module(decl);
        let is_at_the_top = self.reference.program.module(module).parent == Some(ModuleId::ROOT);
        !clashes && (is_at_the_top || self.module_in_file(module).is_some())
    }

    fn module_in_file(&self, module: ModuleId) -> Option<ModuleId> {
        let path = self.reference.module_path(module);
        (0..self.file.program.modules.len())
            .map(ModuleId)
            .find(|id| self.file.module_path(*id) == path)
    }

    fn is_in_copied_type(&self, decl: Decl) -> bool {
        self.reference.owner(decl).is_some_and(|ty| !self.shared.contains_key(&Decl::Type(ty)))
    }

    fn new_name(&self, decl: Decl) -> String {
        let name = self.reference.name(decl);
        match self.shared.get(&decl) {
            Some(same) => self.file.name(*same).to_owned(),
            None if self.is_in_copied_type(decl) => name.to_owned(),
            None => format!("{}{}", name.trim_start_matches('_'), self.ending),
        }
    }

    fn renamed(&self, words: &[Word]) -> String {
        write(words, |word| {
            let Role::Names(decl) = word.role else { return None };
            Some(self.new_name(decl) + word.text.strip_prefix(self.reference.name(decl))?)
        })
    }

    fn text(&self, decl: Decl) -> String {
        let (program, words) = (self.reference.program, self.reference.words(decl));
        let id = match decl {
            Decl::Member(id) => id,
            Decl::Type(id) if program.type_decl(id).members.is_empty() => {
                return self.renamed(words) + body_start(program, id).map_or("", |_| " { }");
            }
            Decl::Type(id) => {
                let mut members = program.type_decl(id).members.clone();
                // Fields that are declared together share one text.
                members.dedup_by_key(|id| program.member(*id).span);
                let is_wanted = |id: &MemberId| {
                    is_state(program.member(*id)) || self.copied.contains(&Decl::Member(*id))
                };
                let members = members.into_iter().filter(is_wanted);
                let texts: Vec<_> = members.map(|id| self.text(Decl::Member(id))).collect();
                return format!("{} {{ {} }}", self.renamed(words), texts.join(" "));
            }
        };
        let member = program.member(id);
        let is_unnamed = member.kind == MemberKind::Constructor && member.name.span.is_empty();
        if !is_unnamed || self.is_in_copied_type(decl) {
            return self.renamed(words);
        }
        let (before, after) =
            words.split_at(words.partition_point(|it| it.span.start < member.name.span.start));
        format!("{} {}{}", self.renamed(before), self.new_name(decl), self.renamed(after))
    }

    /// Beside the file's function, a lemma for each side whose precondition is that side's
    /// definition. Gives their qualified names.
    pub fn state_definitions(
        &mut self,
        file: MemberId,
        reference: MemberId,
    ) -> Option<[String; 2]> {
        let own = self.file.program.member(file);
        let names =
            ["file", "reference"].map(|side| format!("{}_{side}{}", own.name.text, self.ending));
        let texts = [
            definition(self.file, file, &names[0], &self.ending, |words| write(words, |_| None))?,
            definition(self.reference, reference, &names[1], &self.ending, |words| {
                self.renamed(words)
            })?,
        ];
        self.edits.push(Edit::insert(own.span.end, format!(" {} ", texts.join(" "))));
        let path = own.qualified_name.strip_suffix(&own.name.text)?;
        Some(names.map(|name| format!("{path}{name}")))
    }

    pub fn into_edits(mut self) -> Vec<Edit> {
        let mut in_types: BTreeMap<TypeId, String> = BTreeMap::new();
        let mut in_modules: BTreeMap<ModuleId, String> = BTreeMap::new();
        for &decl in self.copied.iter().filter(|decl| !self.is_in_copied_type(**decl)) {
            let place = match self.reference.owner(decl).map(|ty| self.shared[&Decl::Type(ty)]) {
                Some(Decl::Type(ty)) => in_types.entry(ty).or_default(),
                _ => in_modules.entry(self.reference.module(decl)).or_default(),
            };
            *place += &format!(" {} ", self.text(decl));
        }
        let program = self.file.program;
        for (ty, text) in in_types {
            let end = program.type_decl(ty).span.end;
            self.edits.push(match body_start(program, ty) {
                Some(_) => Edit::insert(end - 1, text),
                None => Edit::insert(end, format!(" {{{text}}}")),
            });
        }
        let is_own =
            |span: &Span| program.file_at(span.start).role == mutator_syntax::Role::Mutated;
        let last =
            program.tokens.iter().map(|token| token.span).rfind(is_own).map_or(0, |it| it.end);
        let mut outside = String::new();
        let modules: Vec<ModuleId> = in_modules.keys().copied().collect();
        for id in (0..self.reference.program.modules.len()).map(ModuleId) {
            let text = self.imports(id, &modules) + in_modules.get(&id).map_or("", String::as_str);
            match self.module_in_file(id) {
                Some(ModuleId::ROOT) => outside += &text,
                Some(own) if !text.is_empty() => {
                    self.edits.push(Edit::insert(program.module(own).span.end - 1, text));
                }
                None if modules.contains(&id) => {
                    let name = &self.reference.program.module(id).name.text;
                    outside += &format!(" module {name} {{{text}}} ");
                }
                _ => {}
            }
        }
        self.edits.push(Edit::insert(last, outside));
        self.edits
    }

    /// The imports of one of the reference's modules that the file's lacks, and that lead somewhere.
    fn imports(&self, id: ModuleId, copied: &[ModuleId]) -> String {
        let (reference, file) = (self.reference.program, self.file.program);
        let own = self.module_in_file(id).into_iter().flat_map(|id| &file.module(id).imports);
        let own: Vec<&str> = own.map(|import| import.name.text.as_str()).collect();
        let new = copied.iter().map(|id| reference.module(*id));
        let known: Vec<_> = new.chain(&file.modules).map(|module| &module.name.text).collect();
        let missing = reference.module(id).imports.iter().filter(|import| {
            !self.copied.is_empty()
                && !own.contains(&import.name.text.as_str())
                && import.path.last().is_some_and(|name| known.contains(&&name.text))
        });
        missing
            .map(|it| format!(" {} ", reference.words(it.span).collect::<Vec<_>>().join(" ")))
            .collect()
    }
}

/// Absent for a function with no body.
fn definition(
    side: &Declarations,
    id: MemberId,
    name: &str,
    ending: &str,
    write: impl Fn(&[Word]) -> String,
) -> Option<String> {
    let (member, words) = (side.program.member(id), side.words(Decl::Member(id)));
    let text = |span: Span| write(within(words, span));
    let param = |var: &mutator_syntax::ast::Var| {
        Some(format!("{}: {}", var.name.text, text(var.ty.as_ref()?.span)))
    };
    let mut params: Vec<String> = member.params.iter().map(param).collect::<Option<_>>()?;
    let mut conditions: Vec<String> =
        clause_exprs(&member.clauses, ClauseKind::Requires).map(|it| text(it.span)).collect();
    let body = text(member.expr()?.span);
    match member.ty.as_ref().map(|ty| text(ty.span)).filter(|ty| ty != "bool") {
        Some(ty) => {
            let is_taken = words.iter().any(|word| word.text == "result");
            let result = format!("result{}", if is_taken { ending } else { "" });
            params.push(format!("{result}: {ty}"));
            conditions.push(format!("{result} == ({body})"));
        }
        None => conditions.push(body),
    }
    let types: Vec<String> = member.type_params.iter().map(|it| text(it.span)).collect();
    Some(format!(
        "{}{}lemma {name}{}({}) requires {} {{ }}",
        if member.modifier("static").is_some() { "static " } else { "" },
        if member.modifier("twostate").is_some() { "twostate " } else { "" },
        if types.is_empty() { String::new() } else { format!("<{}>", types.join(", ")) },
        params.join(", "),
        conditions.join(" requires "),
    ))
}
