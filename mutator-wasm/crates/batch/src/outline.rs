//! The program's text as a row of pieces, each of which a batch takes or leaves.

use mutator_syntax::Program;
use mutator_syntax::ast::{MemberId, ModuleId, Span, TypeId};
use mutator_types::{Item, Resolution};
use std::cmp::Reverse;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub span: Span,
    pub kind: PieceKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PieceKind {
    /// A member, or text of a type or module that lies around its members.
    Part(Item),
    /// `imported` is absent for a module that is not in the program, such as one of Dafny's own.
    Import { importer: ModuleId, imported: Option<ModuleId> },
}

/// In text order. They leave out `include` lines, and the comments between declarations.
pub(crate) fn pieces(program: &Program, resolution: &Resolution) -> Vec<Piece> {
    let mut holders = holders(program, resolution).into_iter().peekable();
    let (mut open, mut pieces): (Vec<(Span, Option<PieceKind>)>, Vec<Piece>) = Default::default();
    let mut last = None;
    for span in program.tokens.iter().map(|token| token.span) {
        while let Some(holder) = holders.next_if(|(holder, _)| holder.start <= span.start) {
            open.push(holder);
        }
        while open.pop_if(|(holder, _)| holder.end <= span.start).is_some() {}
        let root = PieceKind::Part(Item::Module(ModuleId::ROOT));
        let kind = open.last().map_or(Some(root), |&(_, kind)| kind);
        match pieces.last_mut() {
            Some(piece) if kind.is_some() && last == kind && piece.span.file() == span.file() => {
                piece.span.end = span.end;
            }
            _ => pieces.extend(kind.map(|kind| Piece { span, kind })),
        }
        last = kind;
    }
    pieces
}

/// Every declaration, each before those inside it.
fn holders(program: &Program, resolution: &Resolution) -> Vec<(Span, Option<PieceKind>)> {
    let part = |span, item| (span, Some(PieceKind::Part(item)));
    let mut holders: Vec<_> = program.includes.iter().map(|it| (it.span, None)).collect();
    for (index, module) in program.modules.iter().enumerate() {
        let importer = ModuleId(index);
        holders.extend(module.parent.map(|_| part(module.span, Item::Module(importer))));
        for (nth, import) in module.imports.iter().enumerate() {
            let imported = resolution.imported(importer, nth);
            holders.push((import.span, Some(PieceKind::Import { importer, imported })));
        }
    }
    let types = program.types.iter().enumerate();
    holders.extend(types.map(|(index, it)| part(it.span, Item::Type(TypeId(index)))));
    // Fields that are declared together share a span, which goes to the first of them.
    let members = program.members.iter().enumerate().rev();
    holders.extend(members.map(|(index, it)| part(it.span, Item::Member(MemberId(index)))));
    holders.sort_by_key(|(span, _)| (span.start, Reverse(span.end)));
    holders
}
