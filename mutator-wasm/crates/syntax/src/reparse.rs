//! A program after edits: one member read again, or all of it.

use crate::ast::{Member, MemberId, Span};
use crate::{Program, SourceFile, Token, grammar, lower, parse_files, tokenize};
use mutator_model::{Edit, EditError, FileId, apply_edits, original_offset};

impl Program {
    /// One file's text after those of the edits that fall in it.
    pub fn edited_text(&self, file: FileId, edits: &[Edit]) -> Result<String, EditError> {
        let own = edits.iter().filter(|edit| edit.span().file() == file);
        let own: Vec<Edit> = own.map(|edit| edit.relative_to(file.position(0))).collect();
        apply_edits(&self.file(file).text, &own)
    }

    /// The whole program after edits in any of its files, parsed anew.
    pub fn edited(&self, edits: &[Edit]) -> Result<Self, EditError> {
        if let Some(stray) = edits.iter().find(|edit| edit.span().file().0 >= self.files.len()) {
            return Err(EditError::OutOfRange { start: stray.start, end: stray.end });
        }
        let edited = |id| {
            let file = self.file(id);
            Ok(SourceFile::new(&file.name, file.role, self.edited_text(id, edits)?))
        };
        self.file_ids().map(edited).collect::<Result<_, _>>().map(parse_files)
    }

    /// The member that holds all of an edit.
    pub fn member_edited(&self, edit: &Edit) -> Option<MemberId> {
        let index = self.members.partition_point(|member| member.span.end < edit.end);
        self.members.get(index)?.span.covers(edit.span()).then_some(MemberId(index))
    }

    /// The members that edits fall in, in text order.
    pub fn touched(&self, edits: &[Edit]) -> Vec<MemberId> {
        let mut ids: Vec<MemberId> =
            edits.iter().filter_map(|edit| self.member_edited(edit)).collect();
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    /// The edits that fall in one member, as offsets from its start.
    pub fn edits_in(&self, id: MemberId, edits: &[Edit]) -> Vec<Edit> {
        let own = edits.iter().filter(|edit| self.member_edited(edit) == Some(id));
        own.map(|edit| edit.relative_to(self.member(id).span.start)).collect()
    }

    /// Reparses only the touched members. Their spans are mapped back onto the original source,
    /// where new text stands for all that it replaced. Their node ids are their own.
    ///
    /// Fails if an edit falls outside every member, or leaves anything but one member of the
    /// same name.
    pub fn mutated_members(&self, edits: &[Edit]) -> Result<Vec<(MemberId, Member)>, String> {
        if edits.iter().any(|edit| edit.start > edit.end || self.member_edited(edit).is_none()) {
            return Err("an edit falls outside every member".into());
        }
        let reparse = |id| Ok((id, self.reparsed(self.member(id), &self.edits_in(id, edits))?));
        self.touched(edits).into_iter().map(reparse).collect()
    }

    fn reparsed(&self, original: &Member, edits: &[Edit]) -> Result<Member, String> {
        let (before, after) =
            if original.owner.is_some() { ("class C { ", "\n}") } else { ("", "") };
        let edited =
            apply_edits(self.text(original.span), edits).map_err(|error| error.to_string())?;
        let text = format!("{before}{edited}{after}");
        let tokens = tokenize(&text);
        let place = |token: &Token| {
            let inside = |offset: usize| offset.saturating_sub(before.len()).min(edited.len());
            let start = original_offset(edits, inside(token.span.start));
            let end = original_offset(edits, inside(token.span.end)).max(start);
            let end = if token.span.len() < end - start
                && self.is_kept(original, start, token.text(&text))
            {
                start + token.span.len()
            } else {
                end
            };
            Span::new(original.span.start + start, original.span.start + end)
        };
        let places: Vec<Span> = tokens.iter().map(place).collect();
        let tree = grammar::parse_strictly(&text, &tokens).map_err(|error| error.message)?;
        let member =
            lower::sole_member(&text, &tokens, &places, &tree).map_err(|error| error.message)?;
        if member.name.text != original.name.text {
            return Err("an edit renames a member".into());
        }
        let qualified_name = original.qualified_name.clone();
        Ok(Member { qualified_name, module: original.module, owner: original.owner, ..member })
    }

    /// Whether the original has `word` at this offset from the member's start.
    fn is_kept(&self, member: &Member, offset: usize, word: &str) -> bool {
        self.text(member.span).get(offset..).is_some_and(|rest| rest.starts_with(word))
    }
}
