//! A file's bytes as text, however it was saved.

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    /// Without a byte-order mark, and with its line ends as they were.
    pub text: String,
    pub encoding: &'static str,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("it is not valid {0} text; save it again as UTF-8")]
    Malformed(&'static str),
    #[error("it holds binary data (a zero byte on line {0}), not Dafny source")]
    Binary(usize),
}

/// Reads UTF-8, UTF-16 and UTF-32. Anything else is taken as Windows-1252: Dafny allows
/// non-ASCII characters only in comments and literals, so a wrong guess changes no mutant.
pub fn decode(bytes: &[u8]) -> Result<Decoded, DecodeError> {
    let decoded = match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes)?,
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes)?,
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        // A program starts with ASCII, which gives away UTF-16 that has no mark.
        [1..=127, 0, 1..=255, _, ..] if bytes[3] < 0x30 => utf16(bytes, u16::from_le_bytes)?,
        [0, 1..=127, 0..0x30, 1..=255, ..] => utf16(bytes, u16::from_be_bytes)?,
        [0xEF, 0xBB, 0xBF, rest @ ..] => eight_bit(rest),
        _ => eight_bit(bytes),
    };
    match decoded.text.find('\0') {
        Some(at) => Err(DecodeError::Binary(mutator_model::LineIndex::new(&decoded.text).line(at))),
        None => Ok(decoded),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Decoded, DecodeError> {
    let (pairs, rest) = bytes.as_chunks::<2>();
    let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    match text {
        Ok(text) if rest.is_empty() => Ok(Decoded { text, encoding: "UTF-16" }),
        _ => Err(DecodeError::Malformed("UTF-16")),
    }
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<Decoded, DecodeError> {
    let (quads, rest) = bytes.as_chunks::<4>();
    match quads.iter().map(|&quad| char::from_u32(unit(quad))).collect() {
        Some(text) if rest.is_empty() => Ok(Decoded { text, encoding: "UTF-32" }),
        _ => Err(DecodeError::Malformed("UTF-32")),
    }
}

fn eight_bit(bytes: &[u8]) -> Decoded {
    // Windows-1252 differs from Latin-1 only here; one row is smaller than a codec crate in wasm.
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let character = |&byte: &u8| match byte {
        0x80..=0x9F => FROM_0X80.chars().nth(usize::from(byte - 0x80)).unwrap_or('\u{fffd}'),
        _ => char::from(byte),
    };
    match std::str::from_utf8(bytes) {
        Ok(text) => Decoded { text: text.to_owned(), encoding: "UTF-8" },
        Err(_) => Decoded { text: bytes.iter().map(character).collect(), encoding: "Windows-1252" },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "// é € 😀\r\nmethod M() {}";

    #[test]
    fn unicode_encodings_give_the_same_text() {
        let marked = format!("\u{feff}{TEXT}");
        let files: [Vec<u8>; 7] = [
            TEXT.into(),
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            TEXT.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            TEXT.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        ];
        for file in files {
            assert_eq!(decode(&file).unwrap().text, TEXT);
        }
    }

    #[test]
    fn other_bytes_are_windows_1252() {
        let decoded = decode(b"// \xE9 \x80 \x9F").unwrap();
        assert_eq!((decoded.text.as_str(), decoded.encoding), ("// é € Ÿ", "Windows-1252"));
    }

    #[test]
    fn broken_files_name_the_cause() {
        assert_eq!(decode(b"\xFF\xFEa"), Err(DecodeError::Malformed("UTF-16")));
        assert_eq!(decode(b"PK\x03\x04\n\0\0"), Err(DecodeError::Binary(2)));
    }
}
