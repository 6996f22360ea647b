//! The part of a type's declaration that comes before its members.

use super::member;
use crate::Read;
use crate::ast::{Constraint, DatatypeConstructor, ModuleId, Span, Type, TypeDecl, TypeDeclKind};
use crate::reader::Reader;

pub(super) fn header(reader: &mut Reader<'_>, module: ModuleId, span: Span) -> Read<TypeDecl> {
    let mut attributes = member::prefix(reader)?.attributes;
    let keyword = reader.word().text;
    attributes.extend(reader.attributes()?);
    let name = reader.name()?;
    reader.characteristics()?;
    let type_params = reader.type_params()?;
    let extends =
        if reader.eat("extends") { reader.separated(",", Reader::ty)? } else { Vec::new() };
    let is_defined = reader.eat("=");
    reader.eat("...");
    let kind = match keyword.as_str() {
        "class" => TypeDeclKind::Class,
        "trait" => TypeDeclKind::Trait,
        _ if !is_defined => TypeDeclKind::Abstract,
        "datatype" | "codatatype" => {
            reader.eat("|");
            let constructors = reader.separated("|", constructor)?;
            TypeDeclKind::Datatype { coinductive: keyword == "codatatype", constructors }
        }
        _ => {
            let (base, constraint) = definition(reader)?;
            if keyword == "newtype" {
                TypeDeclKind::Newtype { base, constraint }
            } else {
                TypeDeclKind::Synonym { base, constraint }
            }
        }
    };
    let (members, node_count) = (Vec::new(), reader.take_node_count());
    Ok(TypeDecl { name, module, kind, attributes, type_params, extends, members, node_count, span })
}

fn constructor(reader: &mut Reader<'_>) -> Read<DatatypeConstructor> {
    let start = reader.position();
    let ghost = !member::prefix(reader)?.modifiers.is_empty();
    let name = reader.label()?;
    let fields = if reader.peek() == "(" { reader.formals()? } else { Vec::new() };
    Ok(DatatypeConstructor { name, ghost, fields, span: reader.since(start) })
}

fn definition(reader: &mut Reader<'_>) -> Read<(Option<Type>, Option<Constraint>)> {
    if !matches!(reader.ahead(1), ":" | "|") {
        let base = reader.ty()?;
        witness(reader)?;
        return Ok((Some(base), None));
    }
    let mut var = reader.variable()?;
    reader.expect("|")?;
    let (condition, witness) = (reader.whole_expr()?, witness(reader)?);
    Ok((var.ty.take(), Some(Constraint { var, condition, witness })))
}

fn witness(reader: &mut Reader<'_>) -> Read<Option<crate::ast::Expr>> {
    reader.eat("ghost");
    reader.eat("witness").then(|| reader.expr_or_wildcard()).transpose()
}
