//! Sorting what the user named into programs.

mod naming;

use crate::{
    FunctionSyntax, Options, Plan, Problem, Role,
    includes::IncludeGraph,
    paths::{absolute, has_extension, show},
    plan::PlannedFile,
    project_file::Project,
    walk,
};
use indexmap::IndexMap;
use naming::{Named, Naming};
use std::{
    collections::{HashMap, HashSet},
    hash::Hash,
    path::{Path, PathBuf},
};

#[derive(Debug, Default)]
pub struct Discovery {
    /// In the order named. Each file is mutated in one of them.
    pub programs: Vec<Plan>,
    pub unreadable: Vec<Unreadable>,
    /// Things that the user should know, which stop nothing.
    pub notes: Vec<String>,
}

/// Something that the user named, and why it cannot be checked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unreadable {
    pub name: String,
    pub problem: Problem,
}

/// Finds the programs in files, folders and project files. Only a wrong option is an error:
/// a bad file goes into [`Discovery::unreadable`].
pub fn discover(paths: &[PathBuf], options: &Options) -> Result<Discovery, Problem> {
    let mut naming = Naming::new(options)?;
    paths.iter().for_each(|path| naming.add(path));
    let names = naming.files.iter().map(|file| (file.path.clone(), file.name.clone())).collect();
    let found = Discovery { unreadable: naming.unreadable, ..Discovery::default() };
    let (graph, library_syntax) = Default::default();
    let mut planner = Planner { options, graph, names, library_syntax, found };
    let libraries = planner.libraries(options)?;

    let in_project = |file: &Named| Some((file.project.as_ref()?.path.clone(), file.clone()));
    for (_, files) in grouped(naming.files.iter().filter_map(in_project)) {
        planner.plan_project(&files);
    }
    let loose = naming.files.iter().filter(|file| file.project.is_none());
    planner.plan_loose(loose.map(|file| &file.path), &libraries);

    let places: HashMap<_, _> =
        naming.files.iter().map(|file| file.name.as_str()).zip(0..).collect();
    let first_place = |plan: &Plan| plan.names().filter_map(|name| places.get(name)).min().copied();
    planner.found.programs.sort_by_cached_key::<Option<usize>, _>(first_place);
    Ok(planner.found)
}

struct Planner<'a> {
    options: &'a Options,
    graph: IncludeGraph,
    /// The files that the user named, and how.
    names: HashMap<PathBuf, String>,
    /// For the files of libraries that are projects, which have options of their own.
    library_syntax: HashMap<PathBuf, FunctionSyntax>,
    found: Discovery,
}

impl Planner<'_> {
    /// A project is one program, whichever of its files are named.
    fn plan_project(&mut self, named: &[Named]) {
        let Some(project) = &named[0].project else { return };
        self.found.notes.extend_from_slice(&project.notes);
        let mutated: HashSet<&PathBuf> = named.iter().map(|file| &file.path).collect();
        let options = self.options.over(&project.options);
        let planned = self.libraries(&options).and_then(|libraries| {
            let files = self.graph.closure(libraries.iter().chain(&project.files))?;
            let role = |file: &PathBuf| match mutated.contains(file) {
                true => Role::Mutated,
                false if project.files.contains(file) && !libraries.contains(file) => Role::Context,
                false => Role::Trusted,
            };
            Ok(self.plan(files, role, &options))
        });
        match planned {
            Ok(plan) => self.found.programs.push(Plan { time_limit: project.time_limit, ..plan }),
            Err(problem) => self.refuse(&project.path, problem),
        }
    }

    /// A root is a named file that no named file includes, but for those in a cycle with it. Files under the same roots form one
    /// program, so two submissions that share a helper file stay apart.
    fn plan_loose<'a>(&mut self, named: impl Iterator<Item = &'a PathBuf>, libraries: &[PathBuf]) {
        let mut closures: Vec<(&PathBuf, HashSet<PathBuf>)> = Vec::new();
        for file in named {
            match self.graph.closure([file]) {
                Ok(closure) => closures.push((file, closure.into_iter().collect())),
                Err(problem) => self.refuse(file, problem),
            }
        }
        let mut users: HashMap<&PathBuf, Vec<&PathBuf>> = HashMap::new();
        for (user, closure) in &closures {
            closure.iter().for_each(|used| users.entry(used).or_default().push(user));
        }
        let is_root = |(file, closure): &&(&PathBuf, HashSet<PathBuf>)| {
            users[file].iter().all(|user| closure.contains(*user))
        };
        let roots: HashSet<&PathBuf> = closures.iter().filter(is_root).map(|it| it.0).collect();
        let roots_of = |file: &PathBuf| -> Vec<&PathBuf> {
            users[file].iter().copied().filter(|user| roots.contains(user)).collect()
        };
        for (roots, mutated) in grouped(closures.iter().map(|(file, _)| (roots_of(file), *file))) {
            let uses: HashSet<&PathBuf> = mutated.iter().flat_map(|f| &users[f]).copied().collect();
            let role = |file: &PathBuf| match mutated.contains(&file) {
                true => Role::Mutated,
                false if uses.contains(file) => Role::Context,
                false => Role::Trusted,
            };
            match self.with_users(&mutated, &roots, libraries) {
                Ok(files) => {
                    let plan = self.plan(files, role, self.options);
                    self.found.programs.push(plan);
                }
                Err(problem) => self.refuse(mutated[0], problem),
            }
        }
    }

    /// The files to mutate, with each root that can stand beside those before it.
    fn with_users(
        &mut self,
        mutated: &[&PathBuf],
        roots: &[&PathBuf],
        libraries: &[PathBuf],
    ) -> Result<Vec<PathBuf>, Problem> {
        let mut files = self.graph.closure(libraries.iter().chain(mutated.iter().copied()))?;
        let mut left_out = Vec::new();
        for root in roots {
            let mut more = self.graph.closure([*root])?;
            more.retain(|file| !files.contains(file));
            match self.fit_together(&files, &more)? {
                true => files.extend(more),
                false => left_out.push(root),
            }
        }
        if let Some(first) = left_out.first() {
            self.found.notes.push(format!(
                "{} is checked without {} of the files that include it, such as {}: they repeat \
                 names of the others, or have an unclosed brace.",
                self.name(mutated[0]),
                left_out.len(),
                self.name(first),
            ));
        }
        Ok(files)
    }

    fn fit_together(&mut self, files: &[PathBuf], more: &[PathBuf]) -> Result<bool, Problem> {
        for new in more {
            let new = self.graph.outline(new)?;
            for old in files {
                if !new.balanced || !new.names.is_disjoint(&self.graph.outline(old)?.names) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The files of every library, with what they include.
    fn libraries(&mut self, options: &Options) -> Result<Vec<PathBuf>, Problem> {
        let mut pending: Vec<PathBuf> =
            options.libraries.iter().map(|path| absolute(path)).collect();
        let mut files = Vec::new();
        let mut next = 0;
        while let Some(library) = pending.get(next).cloned() {
            next += 1;
            if library.is_dir() {
                files.extend(walk::dafny_files(&library).collect::<Result<Vec<_>, _>>()?);
            } else if has_extension(&library, "toml") {
                let mut project = Project::read(&library)?;
                project.options.libraries.retain(|further| !pending.contains(further));
                pending.extend(project.options.libraries);
                if let Some(syntax) = project.options.function_syntax {
                    self.library_syntax.extend(project.files.iter().map(|it| (it.clone(), syntax)));
                }
                files.extend(project.files);
            } else {
                files.push(library);
            }
        }
        self.graph.closure(&files)
    }

    fn plan(
        &mut self,
        mut files: Vec<PathBuf>,
        role: impl Fn(&PathBuf) -> Role,
        options: &Options,
    ) -> Plan {
        // An unclosed brace would swallow the files after it, and the error would land there.
        files.sort_by_cached_key(|file| !self.graph.outline(file).is_ok_and(|it| it.balanced));
        let planned = |path: PathBuf| {
            let (role, syntax) = match has_extension(&path, "doo") {
                true => (Role::Trusted, None),
                false => (role(&path), options.function_syntax),
            };
            let syntax = self.library_syntax.get(&path).copied().or(syntax).unwrap_or_default();
            PlannedFile { name: self.name(&path), path, role, syntax }
        };
        let files = files.into_iter().map(planned).collect();
        Plan { files, flags: options.flags.clone(), time_limit: None }
    }

    fn name(&self, path: &Path) -> String {
        self.names.get(path).cloned().unwrap_or_else(|| show(path))
    }

    fn refuse(&mut self, path: &Path, problem: Problem) {
        self.found.unreadable.push(Unreadable { name: self.name(path), problem });
    }
}

/// The values under each key, with the keys in order of first appearance.
fn grouped<K: Eq + Hash, V>(pairs: impl Iterator<Item = (K, V)>) -> IndexMap<K, Vec<V>> {
    let mut groups: IndexMap<K, Vec<V>> = IndexMap::new();
    pairs.for_each(|(key, value)| groups.entry(key).or_default().push(value));
    groups
}
