//! The files behind the paths on the command line, each with its project.

use super::Unreadable;
use crate::{
    Options, Problem,
    paths::{absolute, folder_of, has_extension, show},
    project_file::{self, Project},
    walk::{self, Glob},
};
use std::{
    collections::{HashMap, HashSet},
    path::{Path, PathBuf},
    rc::Rc,
};

/// A file to mutate.
#[derive(Clone)]
pub(super) struct Named {
    pub path: PathBuf,
    pub name: String,
    pub project: Option<Rc<Project>>,
}

#[derive(Default)]
pub(super) struct Naming {
    pub files: Vec<Named>,
    pub unreadable: Vec<Unreadable>,
    seen: HashSet<PathBuf>,
    projects: HashMap<PathBuf, Result<Rc<Project>, Problem>>,
    excludes: Vec<Glob>,
    libraries: Vec<PathBuf>,
    ignore_projects: bool,
}

impl Naming {
    pub fn new(options: &Options) -> Result<Self, Problem> {
        let excludes = options.excludes.iter().map(|(folder, pattern)| Glob::new(folder, pattern));
        Ok(Self {
            excludes: excludes.collect::<Result<_, _>>()?,
            libraries: options.libraries.iter().map(|path| absolute(path)).collect(),
            ignore_projects: options.ignore_projects,
            ..Self::default()
        })
    }

    pub fn add(&mut self, given: &Path) {
        let path = absolute(given);
        let added = if path.is_dir() {
            self.add_folder(given, &path)
        } else if has_extension(&path, "toml") {
            self.add_project(given, &path)
        } else if has_extension(&path, "doo") {
            Err(Problem::Option(format!("{} is a library. Pass it with `--library`.", show(&path))))
        } else if !path.exists() {
            Err(Problem::Missing(path))
        } else {
            self.project_of(&path).map(|project| {
                self.push(Named { path, name: given.display().to_string(), project });
            })
        };
        if let Err(problem) = added {
            self.unreadable.push(Unreadable { name: given.display().to_string(), problem });
        }
    }

    fn add_folder(&mut self, given: &Path, folder: &Path) -> Result<(), Problem> {
        let mut found_any = false;
        for found in walk::dafny_files(folder) {
            let path = match found {
                Ok(path) => path,
                Err(problem) => {
                    self.unreadable.push(Unreadable { name: show(folder), problem });
                    continue;
                }
            };
            let name = name_below(given, folder, &path);
            match self.project_of(&path) {
                Ok(project) if self.is_left_out(&path, project.as_deref()) => continue,
                Ok(None) if self.is_left_out_by_project(&path, folder) => continue,
                Ok(project) => self.push(Named { path, name, project }),
                Err(problem) => self.unreadable.push(Unreadable { name, problem }),
            }
            found_any = true;
        }
        found_any.then_some(()).ok_or_else(|| Problem::NoFiles(folder.to_owned()))
    }

    fn add_project(&mut self, given: &Path, path: &Path) -> Result<(), Problem> {
        let project = self.project(path)?;
        let mut found_any = false;
        for file in project.files.iter().filter(|file| has_extension(file, "dfy")) {
            if !self.is_left_out(file, Some(&project)) {
                let name = name_below(folder_of(given), folder_of(path), file);
                self.push(Named { path: file.clone(), name, project: Some(project.clone()) });
                found_any = true;
            }
        }
        found_any.then_some(()).ok_or_else(|| Problem::NoFiles(path.to_owned()))
    }

    fn push(&mut self, file: Named) {
        if self.seen.insert(file.path.clone()) {
            self.files.push(file);
        }
    }

    fn is_left_out(&self, file: &Path, project: Option<&Project>) -> bool {
        let of_project = project.into_iter().flat_map(|project| &project.options.libraries);
        self.libraries.iter().chain(of_project).any(|library| file.starts_with(library))
            || self.excludes.iter().any(|glob| glob.covers(file))
    }

    /// For a file in no project: whether a project file inside the named folder passed it over.
    fn is_left_out_by_project(&self, file: &Path, folder: &Path) -> bool {
        self.project_files_above(file).any(|path| path.starts_with(folder))
    }

    /// The nearest project that lists the file, which is the one that Dafny's IDE would use.
    fn project_of(&mut self, file: &Path) -> Result<Option<Rc<Project>>, Problem> {
        for path in self.project_files_above(file).collect::<Vec<_>>() {
            let project = self.project(&path)?;
            if project.files.contains(file) {
                return Ok(Some(project));
            }
        }
        Ok(None)
    }

    fn project_files_above(&self, file: &Path) -> impl Iterator<Item = PathBuf> {
        let candidates = folder_of(file).ancestors().map(|folder| folder.join(project_file::NAME));
        candidates.filter(|path| !self.ignore_projects && path.is_file())
    }

    fn project(&mut self, path: &Path) -> Result<Rc<Project>, Problem> {
        let read = || Project::read(path).map(Rc::new);
        self.projects.entry(path.to_owned()).or_insert_with(read).clone()
    }
}

/// The file's path in the user's own spelling of the folder.
fn name_below(given: &Path, folder: &Path, file: &Path) -> String {
    let Ok(below) = file.strip_prefix(folder) else { return show(file) };
    given.strip_prefix(".").unwrap_or(given).join(below).display().to_string()
}
