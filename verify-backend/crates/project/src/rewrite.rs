//! The one place that changes a user's file.

use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

/// A file's new bytes, in the encoding of its old ones.
#[derive(Clone, Debug)]
pub struct Rewrite {
    path: PathBuf,
    pub old: Vec<u8>,
    pub new: Vec<u8>,
}

#[derive(Debug, thiserror::Error)]
pub enum RewriteError {
    #[error("it has changed since it was read. Run the command again.")]
    Changed,
    #[error("it is read-only.")]
    ReadOnly,
    #[error("its encoding cannot hold the new text. Save it as UTF-8.")]
    Encoding,
    #[error("{0}")]
    Io(#[from] io::Error),
}

type Encoder = fn(&str) -> Option<Vec<u8>>;

const ENCODERS: [Encoder; 6] = [
    |text| Some(text.into()),
    windows_1252,
    |text| Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
    |text| Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
    |text| Some(text.chars().flat_map(|it| u32::from(it).to_le_bytes()).collect()),
    |text| Some(text.chars().flat_map(|it| u32::from(it).to_be_bytes()).collect()),
];

const MARKS: [&[u8]; 6] =
    [b"", b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF", b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];

fn windows_1252(text: &str) -> Option<Vec<u8>> {
    let byte = |character: char| match character.is_ascii() {
        true => Some(character as u8),
        false => (0x80..=0xFF).find(|byte| {
            mutator_syntax::decode(&[*byte]).is_ok_and(|it| it.text.starts_with(character))
        }),
    };
    text.chars().map(byte).collect()
}

impl Rewrite {
    /// Fails unless the file still has the text `old`. Its encoding is the one that gives back its
    /// very bytes, so nothing but the edited places can change.
    pub fn new(path: &Path, old: &str, new: &str) -> Result<Self, RewriteError> {
        let bytes = fs::read(path)?;
        let with_mark = |encode: Encoder| {
            let mark = bytes.strip_suffix(&encode(old)?[..]).filter(|it| MARKS.contains(it))?;
            Some((mark, encode))
        };
        let (mark, encode) =
            ENCODERS.into_iter().find_map(with_mark).ok_or(RewriteError::Changed)?;
        let new = [mark, &encode(new).ok_or(RewriteError::Encoding)?].concat();
        Ok(Self { path: path.to_owned(), old: bytes, new })
    }

    /// Replaces the file in one step, so that a crash or a full disk leaves the old one whole.
    /// A symbolic link stays one, and the permissions are kept.
    pub fn save(&self) -> Result<(), RewriteError> {
        let path = fs::canonicalize(&self.path)?;
        let permissions = fs::metadata(&path)?.permissions();
        if permissions.readonly() {
            return Err(RewriteError::ReadOnly);
        }
        let mut draft = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
        draft.write_all(&self.new)?;
        draft.as_file().set_permissions(permissions)?;
        draft.as_file().sync_all()?;
        if fs::read(&path)? != self.old {
            return Err(RewriteError::Changed);
        }
        draft.persist(&path).map_err(|failure| failure.error)?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const OLD: &str = "// café €\r\nmethod M()\r\n";
    const NEW: &str = "// café €\r\nmethod M()\r\n  ensures true\r\n";

    fn saved(bytes: &[u8]) -> (tempfile::TempDir, PathBuf) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.dfy");
        fs::write(&path, bytes).unwrap();
        (folder, path)
    }

    #[test]
    fn each_encoding_and_mark_is_kept() {
        for (encoder, mark) in [(0, 0), (0, 1), (1, 0), (2, 0), (2, 2), (3, 3), (4, 4), (5, 5)] {
            let bytes = |text| [MARKS[mark], &ENCODERS[encoder](text).unwrap()].concat();
            let (folder, path) = saved(&bytes(OLD));
            assert_eq!(crate::read_text(&path).unwrap(), OLD);
            Rewrite::new(&path, OLD, NEW).unwrap().save().unwrap();
            assert_eq!(fs::read(&path).unwrap(), bytes(NEW));
            assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
        }
    }

    #[test]
    fn a_file_that_changed_meanwhile_is_left_alone() {
        let (folder, path) = saved(OLD.as_bytes());
        let rewrite = Rewrite::new(&path, OLD, NEW).unwrap();
        let theirs = format!("\n{OLD}");
        fs::write(&path, &theirs).unwrap();
        assert!(matches!(rewrite.save(), Err(RewriteError::Changed)));
        assert!(matches!(Rewrite::new(&path, OLD, NEW), Err(RewriteError::Changed)));
        assert_eq!(fs::read_to_string(&path).unwrap(), theirs);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn links_and_permissions_are_kept() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let (folder, path) = saved(OLD.as_bytes());
        let link = folder.path().join("link.dfy");
        symlink(&path, &link).unwrap();
        let rewrite = Rewrite::new(&link, OLD, NEW).unwrap();
        fs::set_permissions(&path, PermissionsExt::from_mode(0o444)).unwrap();
        assert!(matches!(rewrite.save(), Err(RewriteError::ReadOnly)));
        fs::set_permissions(&path, PermissionsExt::from_mode(0o664)).unwrap();
        rewrite.save().unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o664);
        assert_eq!(fs::read_to_string(&path).unwrap(), NEW);
    }
}
