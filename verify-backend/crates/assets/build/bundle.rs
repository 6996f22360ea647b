//! Runs npm and the bundler on a copy of the page's sources, and lists the result for embedding.

use crate::command::{Context, Result, probe, run};
use crate::{Mode, watch};
use serde_json::Value;
use std::fs;
use std::path::Path;
use std::process::Command;

const NPM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };

/// Installs the packages that the bundle needs, unless this lock file is installed already.
pub fn install(root: &Path, work: &Path) -> Result<()> {
    if probe("node", &["--version"]).is_none() || probe(NPM, &["--version"]).is_none() {
        return Err("Node.js 18 or later and npm are needed. \
                    Run `apt-get install nodejs npm` or `brew install node`."
            .into());
    }
    let web = work.join("web");
    fs::create_dir_all(&web).at(&web)?;
    for name in ["package.json", "package-lock.json", "build.js"] {
        let source = root.join("frontend/web").join(name);
        watch(&source);
        fs::copy(&source, web.join(name)).at(&source)?;
    }
    let wanted = fs::read(web.join("package-lock.json")).at(&web)?;
    let stamp = web.join("node_modules/installed-lock.json");
    if fs::read(&stamp).is_ok_and(|installed| installed == wanted) {
        return Ok(());
    }
    let args = ["ci", "--omit=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
    run(Command::new(NPM).current_dir(&web).args(args))?;
    fs::write(&stamp, wanted).at(&stamp)
}

/// Writes `shell.html`, `assets.rs` and the compressed files that it includes into `out`.
pub fn build(root: &Path, work: &Path, out: &Path, mode: Mode) -> Result<()> {
    let web = work.join("web");
    let sources = [root.join("frontend/web/src"), root.join("static")];
    sources.iter().for_each(|folder| watch(folder));
    let mode = if mode == Mode::Release { "release" } else { "debug" };
    let listing = run(Command::new("node")
        .current_dir(&web)
        .arg("build.js")
        .args(sources)
        .arg(out)
        .arg(mode))?;
    let assets: Vec<Value> = serde_json::from_str(&listing).at(&web.join("build.js"))?;
    let entries: Vec<String> = assets.iter().map(entry).collect();
    fs::write(out.join("assets.rs"), format!("&[\n{}]", entries.concat())).at(out)
}

fn entry(asset: &Value) -> String {
    let field = |name: &str| asset[name].as_str().unwrap_or_default();
    format!(
        "Asset {{ path: {:?}, content_type: {:?}, etag: {:?}, \
         brotli: include_bytes!({:?}), gzip: include_bytes!({:?}) }},\n",
        field("path"),
        field("contentType"),
        field("etag"),
        field("brotli"),
        field("gzip"),
    )
}
