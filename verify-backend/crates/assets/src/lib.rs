//! The playground page, built by this crate's build script and embedded precompressed.
//!
//! With `DAFNY_MUTANTS_SKIP_PAGE=1` in the build's environment there are no assets, and the shell
//! says so.

use std::io::Read;

/// The page needs nothing from another origin, no inline script and no inline style.
/// Who may frame it depends on the route, so `frame-ancestors` is left to the server.
pub const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; \
    script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'";

/// A file of the page. Its path holds a hash of its content, so it may be cached for ever.
#[derive(Clone, Copy, Debug)]
pub struct Asset {
    /// Without a leading slash, such as `assets/main-AB12CD34.js`.
    pub path: &'static str,
    pub content_type: &'static str,
    /// With its quotes.
    pub etag: &'static str,
    pub brotli: &'static [u8],
    pub gzip: &'static [u8],
}

impl Asset {
    /// The uncompressed bytes, for a client that accepts neither encoding. The engine is over
    /// 10 MB in this form, which is why it is unpacked on demand.
    pub fn identity(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        flate2::read::GzDecoder::new(self.gzip)
            .read_to_end(&mut bytes)
            .expect("the build script wrote valid gzip");
        bytes
    }
}

const ASSETS: &[Asset] = include!(concat!(env!("OUT_DIR"), "/assets.rs"));
const SHELL: &str = include_str!(concat!(env!("OUT_DIR"), "/shell.html"));

/// The asset at a path relative to the server's base path.
pub fn get(path: &str) -> Option<Asset> {
    let path = path.trim_start_matches('/');
    ASSETS.iter().find(|asset| asset.path == path).copied()
}

/// Every asset. There is none in a build without the page.
pub fn all() -> &'static [Asset] {
    ASSETS
}

/// The HTML of every route of the page. `base_path` is empty or like `/prefix`.
pub fn shell(base_path: &str) -> String {
    SHELL.replace("{{base}}", &htmlize::escape_attribute(base_path.trim_end_matches('/')))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_base_path_stays_inside_its_attribute() {
        let html = shell("/a\"><script>/");
        assert!(html.contains(r#"data-base="/a&quot;&gt;&lt;script&gt;""#), "{html}");
        assert!(!html.contains("{{"), "{html}");
    }

    #[test]
    fn the_shell_links_embedded_assets_only() {
        for link in shell("/prefix").split("\"/prefix/").skip(1) {
            let path = link.split('"').next().unwrap();
            assert!(get(path).is_some_and(|asset| !asset.identity().is_empty()), "{path}");
        }
        assert!(get("assets/../Cargo.toml").is_none());
    }
}
