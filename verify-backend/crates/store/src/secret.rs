//! Random keys, ids and join codes.

use crate::StoreError;
use sha2::{Digest, Sha256};

/// Crockford's base 32, which has no two signs that look alike from the back of a room.
const CODE_SIGNS: &[u8; 32] = b"0123456789ABCDEFGHJKMNPQRSTVWXYZ";

/// 128 bits, which is why a plain hash is enough to store it.
pub(crate) fn new_key() -> Result<String, StoreError> {
    Ok(hex(&random::<16>()?))
}

/// No secret. It is random so that the rows of two stores can be merged.
pub(crate) fn new_id() -> Result<String, StoreError> {
    Ok(hex(&random::<8>()?))
}

/// 40 bits, as in `7GQ2-M9XD`.
pub(crate) fn new_code() -> Result<String, StoreError> {
    let signs = random::<8>()?.map(|byte| char::from(CODE_SIGNS[usize::from(byte % 32)]));
    Ok(read_code(&String::from_iter(signs)))
}

/// A code in its stored form, whatever the case, spaces and dashes, and with `O` for `0`.
pub(crate) fn read_code(typed: &str) -> String {
    let sign = |typed: char| match typed.to_ascii_uppercase() {
        'O' => '0',
        'I' | 'L' => '1',
        other => other,
    };
    let mut signs: Vec<char> = typed.chars().filter(|c| c.is_alphanumeric()).map(sign).collect();
    signs.insert(signs.len() / 2, '-');
    signs.into_iter().collect()
}

pub(crate) fn hash(key: &str) -> String {
    hex(&Sha256::digest(key))
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn random<const BYTES: usize>() -> Result<[u8; BYTES], StoreError> {
    let mut bytes = [0; BYTES];
    getrandom::fill(&mut bytes).map_err(StoreError::Random)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_code_is_read_as_people_type_it() {
        for typed in ["10AB-CD1F", " ioab cdlf\n", "1Oab\u{2013}cd1f"] {
            assert_eq!(read_code(typed), "10AB-CD1F");
        }
    }
}
