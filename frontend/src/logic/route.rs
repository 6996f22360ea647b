//! What a URL asks the page to show.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::{deflate, inflate};
use std::hash::{DefaultHasher, Hash, Hasher};

/// The most text that the page takes from a link or a file.
pub const MAX_SOURCE_BYTES: usize = 2 << 20;

/// Each document has a draft of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Document {
    /// The student's own program.
    Scratch,
    Lesson(String),
    Share(String),
    /// A program that came inside a link.
    Linked(String),
    /// An exercise of a class, by the ids of the student and of the exercise.
    Class {
        student: String,
        exercise: String,
    },
}

impl Document {
    pub fn draft_key(&self) -> String {
        match self {
            Self::Scratch => "draft:own".into(),
            Self::Lesson(id) => format!("draft:lesson:{id}"),
            Self::Share(key) => format!("draft:share:{key}"),
            Self::Class { student, exercise } => format!("draft:class:{student}:{exercise}"),
            Self::Linked(source) => {
                let mut hasher = DefaultHasher::new();
                source.hash(&mut hasher);
                format!("draft:link:{:x}", hasher.finish())
            }
        }
    }

    /// Its address below the base path.
    pub fn address(&self, embedded: bool) -> String {
        let page = if embedded { "/embed" } else { "/" };
        match self {
            Self::Scratch => format!("{page}#own"),
            Self::Lesson(id) => format!("{page}#lesson={id}"),
            Self::Share(key) if embedded => format!("/embed/{key}"),
            Self::Share(key) => format!("/r/{key}"),
            Self::Class { student, exercise } => {
                format!("{page}#study={student}&exercise={exercise}")
            }
            Self::Linked(source) => format!("{page}#code={}", pack(source)),
        }
    }
}

pub fn is_embedded(path: &str) -> bool {
    path.split('/').nth(1) == Some("embed")
}

/// The document at a path below the base path, if the address names one.
pub fn document_at(path: &str, fragment: &str) -> Result<Option<Document>, &'static str> {
    let key = path.strip_prefix("/r/").or_else(|| path.strip_prefix("/embed/"));
    if let Some(key) = key.map(|key| key.trim_end_matches('/')).filter(|key| !key.is_empty()) {
        return Ok(Some(Document::Share(key.to_owned())));
    }
    let fragment = fragment.trim_start_matches('#');
    Ok(match fragment.split_once('=') {
        Some(("lesson", id)) => Some(Document::Lesson(id.to_owned())),
        Some(("study", ids)) => ids.split_once("&exercise=").map(|(student, exercise)| {
            Document::Class { student: student.to_owned(), exercise: exercise.to_owned() }
        }),
        Some(("code", packed)) => Some(Document::Linked(unpack(packed).ok_or(
            "The program in this link cannot be read. The link may have been cut short.",
        )?)),
        _ => (fragment == "own").then_some(Document::Scratch),
    })
}

/// Base64url of zlib, whose checksum tells a damaged link from a program.
fn pack(source: &str) -> String {
    URL_SAFE_NO_PAD.encode(deflate::compress_to_vec_zlib(source.as_bytes(), 9))
}

fn unpack(packed: &str) -> Option<String> {
    let bytes = URL_SAFE_NO_PAD.decode(packed.trim_end_matches('=')).ok()?;
    String::from_utf8(inflate::decompress_to_vec_zlib_with_limit(&bytes, MAX_SOURCE_BYTES).ok()?)
        .ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(address: &str) -> Result<Option<Document>, &'static str> {
        let (path, fragment) = address.split_once('#').unwrap_or((address, ""));
        document_at(path, fragment)
    }

    #[test]
    fn every_document_is_found_at_its_address() {
        use Document::*;
        let class = Class { student: "s".into(), exercise: "x".into() };
        for document in
            [Scratch, class, Lesson("01-a".into()), Share("k".into()), Linked("é 😀#=".into())]
        {
            for embedded in [false, true] {
                let address = document.address(embedded);
                assert_eq!(at(&address), Ok(Some(document.clone())));
                assert_eq!(is_embedded(address.split('#').next().unwrap()), embedded);
            }
        }
        assert_eq!(at("/"), Ok(None));
    }

    #[test]
    fn a_link_that_has_been_published_keeps_working() {
        assert_eq!(at("/#code=eJyrAAAAeQB5"), Ok(Some(Document::Linked("x".into()))));
    }

    /// The standard library may change its hasher, and drafts are stored under this key.
    #[test]
    fn the_draft_of_a_linked_program_keeps_its_key() {
        assert_eq!(Document::Linked("x".into()).draft_key(), "draft:link:735b2f4734cda621");
    }

    #[test]
    fn a_cut_or_oversized_link_is_refused() {
        let address = Document::Linked("method M() {}".into()).address(false);
        assert!(at(&address[..address.len() - 4]).is_err());
        assert!(at(&Document::Linked("x".repeat(MAX_SOURCE_BYTES + 1)).address(false)).is_err());
    }
}
