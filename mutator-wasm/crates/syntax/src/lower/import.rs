//! Imports and export sets.

use crate::Read;
use crate::ast::{Export, Import, Span};
use crate::reader::Reader;

pub(super) fn import(reader: &mut Reader<'_>, span: Span) -> Read<Import> {
    reader.expect("import")?;
    reader.attributes()?;
    let opened = reader.eat("opened");
    let is_abstract = reader.ahead(1) == ":";
    let alias = (is_abstract || reader.ahead(1) == "=").then(|| {
        let alias = reader.word();
        reader.word();
        alias
    });
    let path = reader.path()?;
    let name = alias.unwrap_or_else(|| path[path.len() - 1].clone());
    let export_sets = match reader.eat("`") {
        true if reader.peek() == "{" => reader.list(["{", "}"], Reader::label)?,
        true => vec![reader.label()?],
        false => Vec::new(),
    };
    Ok(Import { name, path, opened, is_abstract, export_sets, span })
}

pub(super) fn export(reader: &mut Reader<'_>, span: Span) -> Read<Export> {
    reader.expect("export")?;
    let name = reader.is_label_ahead(0).then(|| reader.word());
    let (extends, provides, reveals) = Default::default();
    let mut export = Export { name, extends, provides, reveals, span };
    loop {
        match reader.word().text.as_str() {
            "provides" => export.provides.extend(reader.separated(",", exported_name)?),
            "reveals" => export.reveals.extend(reader.separated(",", exported_name)?),
            "extends" => export.extends.extend(reader.separated(",", Reader::label)?),
            "" => return Ok(export),
            _ => {}
        }
    }
}

fn exported_name(reader: &mut Reader<'_>) -> Read<String> {
    Ok(reader.separated(".", |reader| Ok(reader.word().text))?.join("."))
}
