//! Compiles the two wasm modules and generates their JavaScript bindings.

use crate::command::{Context, Result, run};
use crate::toolchain::{TARGET, Toolchain};
use crate::{Mode, watch};
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};
use wasm_bindgen_cli_support::Bindgen;

struct Module {
    package: &'static str,
    /// The name that the bundle imports it by.
    name: &'static str,
    stack_bytes: usize,
}

const MODULES: [Module; 2] = [
    Module { package: "frontend", name: "frontend", stack_bytes: 1 << 20 },
    // As much as a native main thread, so that the engine's depth limits mean the same here.
    Module { package: "mutator-wasm", name: "engine", stack_bytes: 8 << 20 },
];

pub fn build(toolchain: &Toolchain, root: &Path, work: &Path, mode: Mode) -> Result<()> {
    let profile = if mode == Mode::Release { "wasm" } else { "wasm-dev" };
    watch(&root.join("Cargo.toml"));
    watch(&root.join("Cargo.lock"));
    let headers = c_headers(toolchain, root)?;
    let target_dir = work.join("cargo");
    for module in MODULES {
        run(toolchain
            .cargo(root, "rustc")
            .env("CC_SHELL_ESCAPED_FLAGS", "1")
            .env("CFLAGS_wasm32_unknown_unknown", format!("'-I{}'", headers.display()))
            .args(["--package", module.package, "--lib", "--crate-type", "cdylib"])
            .args(["--profile", profile, "--target", TARGET, "--target-dir"])
            .arg(&target_dir)
            .args(["--", &format!("-Clink-arg=-zstack-size={}", module.stack_bytes)]))?;
        let built = target_dir.join(TARGET).join(profile).join(module.package.replace('-', "_"));
        watch_sources(&built.with_extension("d"), root, work)?;
        bind(&built.with_extension("wasm"), module.name, &work.join("web/generated"))?;
    }
    Ok(())
}

/// The grammar is C, and its crate does not know where tree-sitter keeps C headers for wasm.
fn c_headers(toolchain: &Toolchain, root: &Path) -> Result<PathBuf> {
    let args = ["--format-version", "1", "--filter-platform", TARGET];
    let metadata = run(toolchain.cargo(root, "metadata").args(args))?;
    let metadata: Value = serde_json::from_str(&metadata).at(Path::new("cargo metadata"))?;
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let manifest = packages
        .find(|package| package["name"] == "tree-sitter-language")
        .and_then(|package| package["manifest_path"].as_str())
        .ok_or("the workspace does not depend on tree-sitter-language")?;
    Ok(Path::new(manifest).with_file_name("wasm").join("include"))
}

/// Reruns the build when a file that went into the module changes, or its crate's manifest does.
fn watch_sources(dep_info: &Path, root: &Path, work: &Path) -> Result<()> {
    let rule = fs::read_to_string(dep_info).at(dep_info)?.replace("\\ ", "\0");
    for source in rule.split_whitespace().skip(1).map(|path| path.replace('\0', " ")) {
        let source = Path::new(&source);
        if source.starts_with(root) && !source.starts_with(work) {
            watch(source);
            if let Some(package) =
                source.ancestors().nth(2).filter(|_| source.ends_with("src/lib.rs"))
            {
                watch(&package.join("Cargo.toml"));
            }
        }
    }
    Ok(())
}

fn bind(wasm: &Path, name: &str, generated: &Path) -> Result<()> {
    let stamp = generated.join(format!("{name}.stamp"));
    let built = format!("{:?}", fs::metadata(wasm).and_then(|file| file.modified()).at(wasm)?);
    if fs::read_to_string(&stamp).is_ok_and(|bound| bound == built) {
        return Ok(());
    }
    Bindgen::new()
        .input_path(wasm)
        .out_name(name)
        .typescript(false)
        .omit_default_module_path(true)
        .remove_name_section(true)
        .remove_producers_section(true)
        .web(true)
        .and_then(|bindgen| bindgen.generate(generated))
        .at(wasm)?;
    fs::write(&stamp, built).at(&stamp)
}
