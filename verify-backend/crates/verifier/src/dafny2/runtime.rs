//! A copy of Dafny 2.3 compiled ahead of time, and our host for it, built once in our own folder.
//!
//! Without them Dafny still runs, only slower. `DAFNY_MUTANTS_STOCK=1` asks for that.

use crate::folders;
use crate::process::{Launch, Launcher};
use sha2::{Digest, Sha256};
use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

const HOST_SOURCES: [(&str, &str); 4] = [
    ("Host.cs", include_str!("host/Host.cs")),
    ("ProvedContracts.cs", include_str!("host/ProvedContracts.cs")),
    ("Pruner.cs", include_str!("host/Pruner.cs")),
    ("Watchdog.cs", include_str!("host/Watchdog.cs")),
];

/// The libraries that a proof spends its time in.
const HOT_LIBRARIES: [&str; 10] = [
    "BoogieAbsInt.dll",
    "BoogieBasetypes.dll",
    "BoogieCodeContractsExtender.dll",
    "BoogieCore.dll",
    "BoogieExecutionEngine.dll",
    "BoogieGraph.dll",
    "BoogieParserHelper.dll",
    "BoogieVCExpr.dll",
    "BoogieVCGeneration.dll",
    "DafnyPipeline.dll",
];
const PROVER_LIBRARY: &str = "Provers.SMTLib.dll";
const READY: &str = "ready";

pub struct Runtime {
    /// Dafny's own driver, with the options that every run has.
    pub driver: Launch,
    /// Or why there is none.
    pub host: Result<Launch, String>,
}

/// A Dafny that runs on Mono.
struct Assembly {
    mono: PathBuf,
    folder: PathBuf,
}

impl Runtime {
    pub async fn prepare(dafny: &Path, z3: &Path) -> Self {
        let mut solver = OsString::from("/z3exe:");
        solver.push(z3);
        let complete = |launch: Launch| {
            launch
                .args(["/nologo", "/compile:0", "/errorTrace:0", "/errorLimit:1"])
                .args([&solver])
                .reading([z3])
        };
        let assembly = Assembly::behind(dafny);
        let built = match &assembly {
            _ if folders::variable("DAFNY_MUTANTS_STOCK").is_some() => {
                Err("DAFNY_MUTANTS_STOCK is set".into())
            }
            Some(assembly) => assembly
                .build()
                .await
                .map(|copy| (assembly, copy))
                .map_err(|error| error.to_string()),
            None => Err("its Dafny.exe or Mono was not found".into()),
        };
        match built {
            Ok((assembly, copy)) => {
                let on_mono = |program| {
                    // Most of what Dafny allocates dies young, and a large nursery lets it.
                    let mono =
                        Launch::new(&assembly.mono).env("MONO_GC_PARAMS", "nursery-size=64m");
                    complete(mono.args([copy.join(program)]).reading([&copy]))
                };
                Self { driver: on_mono("Dafny.exe"), host: Ok(on_mono("Host.exe")) }
            }
            Err(reason) => {
                let driver = Launch::new(dafny).reading(assembly.map(|assembly| assembly.folder));
                Self { driver: complete(driver), host: Err(reason) }
            }
        }
    }
}

/// What a Dafny on Mono says its version is. It does not know `--version`.
pub async fn version(dafny: &Path) -> Option<String> {
    let assembly = Assembly::behind(dafny)?;
    let launch =
        Launch::new(&assembly.mono).args([assembly.folder.join("Dafny.exe")]).args(["/version"]);
    let mut process = Launcher::unconfined().start(&launch, &[]).ok()?;
    process.line(crate::process::deadline_in(Duration::from_secs(120))).await.ok()?
}

pub fn host_digest() -> String {
    let hasher =
        HOST_SOURCES.iter().fold(Sha256::new(), |hasher, (_, source)| hasher.chain_update(source));
    format!("{:x}", hasher.finalize())[..12].to_owned()
}

impl Assembly {
    /// `dafny` is a script that names Dafny.exe, or that lies beside it.
    fn behind(dafny: &Path) -> Option<Self> {
        let mut script = String::new();
        File::open(dafny).ok()?.take(4096).read_to_string(&mut script).ok()?;
        let named = script
            .split_whitespace()
            .map(Path::new)
            .filter(|word| word.is_absolute() && word.ends_with("Dafny.exe"));
        let program = named
            .map(Path::to_owned)
            .chain([dafny.with_file_name("Dafny.exe")])
            .find(|path| path.is_file())?;
        Some(Self {
            mono: folders::on_path("mono")?.canonicalize().ok()?,
            folder: program.parent()?.into(),
        })
    }

    /// Dafny's files, with Boogie's prover library, which Debian keeps only beside Boogie's own.
    fn files(&self) -> io::Result<Vec<PathBuf>> {
        let entries = fs::read_dir(&self.folder)?.map(|entry| Ok(entry?.path()));
        let mut files = entries.collect::<io::Result<Vec<_>>>()?;
        files.retain(|file| {
            file.extension()
                .is_some_and(|ending| ["dll", "exe", "bpl"].iter().any(|known| ending == *known))
        });
        files.push(
            self.folder.join("BoogieCore.dll").canonicalize()?.with_file_name(PROVER_LIBRARY),
        );
        files.sort();
        Ok(files)
    }

    /// The folder of the finished copy. Its name changes with anything that went into it.
    async fn build(&self) -> io::Result<PathBuf> {
        let files = self.files()?;
        let mut hasher = Sha256::new().chain_update(host_digest());
        for file in files.iter().chain([&self.mono]) {
            let metadata = file.metadata()?;
            hasher.update(format!("{file:?} {} {:?}", metadata.len(), metadata.modified()?));
        }
        let home = folders::home().ok_or_else(|| io::Error::other("there is no home folder"))?;
        let copy = home.join(format!("dafny-2.3-{}", &format!("{:x}", hasher.finalize())[..16]));
        if !copy.join(READY).exists() {
            fs::create_dir_all(&copy)?;
            let _lock = lock(&copy.join("lock")).await?;
            if !copy.join(READY).exists() {
                self.fill(&copy, &files).await?;
                File::create(copy.join(READY))?;
            }
        }
        Ok(copy)
    }

    async fn fill(&self, copy: &Path, files: &[PathBuf]) -> io::Result<()> {
        let mcs =
            folders::on_path("mcs").ok_or_else(|| io::Error::other("`mcs` is not on PATH"))?;
        for (file, name) in files.iter().filter_map(|file| Some((file, file.file_name()?))) {
            fs::copy(file, copy.join(name))?;
        }
        for (name, source) in HOST_SOURCES {
            fs::write(copy.join(name), source)?;
        }
        let option = |name: &str, file: &str| format!("{name}{}", copy.join(file).display());
        let compile = Launch::new(mcs)
            .args(["-optimize+", &option("-out:", "Host.exe"), &option("-r:", "BoogieModel.dll")])
            .args(HOT_LIBRARIES.map(|library| option("-r:", library)))
            .args(HOST_SOURCES.map(|(name, _)| copy.join(name)));
        Launcher::unconfined().ask(&compile).await.map_err(io::Error::other)?;
        let hot = HOT_LIBRARIES
            .iter()
            .chain(&[PROVER_LIBRARY, "Dafny.exe", "Host.exe"])
            .map(|name| copy.join(name));
        // This needs an assembler and a linker. Without them, Mono compiles as it runs.
        let _ =
            Launcher::unconfined().ask(&Launch::new(&self.mono).args(["--aot"]).args(hot)).await;
        Ok(())
    }
}

/// Held until the file is closed, even by our death.
async fn lock(path: &Path) -> io::Result<File> {
    let file = File::create(path)?;
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(file),
            Err(TryLockError::WouldBlock) => tokio::time::sleep(Duration::from_millis(100)).await,
            Err(TryLockError::Error(error)) => return Err(error),
        }
    }
}
