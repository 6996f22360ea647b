//! Finds compilers that can target the browser.

use crate::command::{Result, probe};
use crate::setting;
use std::path::Path;
use std::process::Command;

pub const TARGET: &str = "wasm32-unknown-unknown";

const DEBIAN_RUSTC: &str = "/usr/bin/rustc";
const DEBIAN_CARGO: &str = "/usr/bin/cargo";

/// The outer build's settings, which are meant for the host.
const HOST_SETTINGS: [&str; 11] = [
    "CARGO_BUILD_BUILD_DIR",
    "CARGO_BUILD_RUSTFLAGS",
    "CARGO_BUILD_TARGET",
    "CARGO_ENCODED_RUSTFLAGS",
    "CC",
    "CFLAGS",
    "DEBUG",
    "OPT_LEVEL",
    "OUT_DIR",
    "RUSTC_WORKSPACE_WRAPPER",
    "RUSTFLAGS",
];

pub struct Toolchain {
    rust: Rust,
    clang: String,
    archiver: String,
}

enum Rust {
    /// The running toolchain has the standard library for wasm.
    Current,
    /// Debian's toolchain builds the standard library from source, and needs a linker.
    Debian { linker: String },
}

impl Toolchain {
    pub fn find() -> Result<Self> {
        let rust = match setting("DAFNY_MUTANTS_WASM_TOOLCHAIN").as_deref() {
            None => current_rust().or_else(debian_rust),
            Some("rustup") => current_rust(),
            Some("debian") => debian_rust(),
            Some(other) => {
                return Err(format!(
                    "DAFNY_MUTANTS_WASM_TOOLCHAIN is `{other}`; it may be `rustup` or `debian`."
                ));
            }
        };
        let rust = rust.ok_or(
            "no Rust toolchain targets wasm. Run `rustup target add wasm32-unknown-unknown`, or on \
             Debian `apt-get install rustc-web cargo-web rust-web-src lld-19`.",
        )?;
        let targets_wasm = |clang: &str| {
            probe(clang, &["--print-targets"]).is_some_and(|targets| targets.contains("wasm32"))
        };
        let clang = setting("CC_wasm32_unknown_unknown")
            .or_else(|| llvm_tool("clang", targets_wasm))
            .ok_or(
                "no clang targets wasm. Run `apt-get install clang-19` or `brew install llvm`.",
            )?;
        let archiver = setting("AR_wasm32_unknown_unknown")
            .or_else(|| llvm_tool("llvm-ar", starts))
            .ok_or("llvm-ar is missing. Run `apt-get install llvm-19` or `brew install llvm`.")?;
        Ok(Self { rust, clang, archiver })
    }

    /// `cargo SUBCOMMAND` on the workspace, set up to compile for the browser.
    pub fn cargo(&self, root: &Path, subcommand: &str) -> Command {
        let mut cargo = match &self.rust {
            Rust::Current => Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into())),
            Rust::Debian { linker } => {
                let mut cargo = Command::new(DEBIAN_CARGO);
                cargo
                    .env("RUSTC", DEBIAN_RUSTC)
                    .env("RUSTC_BOOTSTRAP", "1")
                    .env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", linker)
                    // It points at the running toolchain's libraries.
                    .env_remove("LD_LIBRARY_PATH")
                    .arg("-Zbuild-std=std,panic_abort");
                cargo
            }
        };
        for name in HOST_SETTINGS {
            cargo.env_remove(name);
        }
        cargo
            .current_dir(root)
            .env("CC_wasm32_unknown_unknown", &self.clang)
            .env("AR_wasm32_unknown_unknown", &self.archiver)
            .args([subcommand, "--locked"]);
        cargo
    }
}

fn current_rust() -> Option<Rust> {
    let rustc = std::env::var("RUSTC").unwrap_or_else(|_| "rustc".into());
    let libraries = probe(&rustc, &["--print", "target-libdir", "--target", TARGET])?;
    Path::new(&libraries).is_dir().then_some(Rust::Current)
}

fn debian_rust() -> Option<Rust> {
    let has_source = Path::new("/usr/lib/rustlib/src/rust/library").is_dir();
    let linker = llvm_tool("wasm-ld", starts)?;
    (has_source && Path::new(DEBIAN_CARGO).is_file()).then_some(Rust::Debian { linker })
}

fn starts(tool: &str) -> bool {
    probe(tool, &["--version"]).is_some()
}

/// Debian adds the version to an LLVM tool's name, and Homebrew keeps LLVM off the `PATH`.
fn llvm_tool(name: &str, works: impl Fn(&str) -> bool) -> Option<String> {
    let versioned = (14..=24).rev().map(|version| format!("{name}-{version}"));
    let homebrew = ["/opt/homebrew", "/usr/local"].map(|at| format!("{at}/opt/llvm/bin/{name}"));
    versioned.chain([name.to_owned()]).chain(homebrew).find(|tool| works(tool))
}
