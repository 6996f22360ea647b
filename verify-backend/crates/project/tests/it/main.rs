mod planning;

use backend_project::{Discovery, Options, Plan, SourceFile, discover};
use std::{fs, path::PathBuf};

struct Folder(tempfile::TempDir);

impl Folder {
    fn with<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, content) in files {
            let path = folder.path(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn discover(&self, named: &str, options: &Options) -> Discovery {
        discover(&[self.path(named)], options).unwrap()
    }

    /// The one program that `named` stands for.
    fn plan(&self, named: &str, options: &Options) -> Plan {
        let mut found = self.discover(named, options);
        assert_eq!((found.programs.len(), &found.unreadable[..]), (1, &[][..]));
        found.programs.remove(0)
    }

    fn load(&self, named: &str, options: &Options) -> Vec<SourceFile> {
        self.plan(named, options).load().unwrap()
    }
}
