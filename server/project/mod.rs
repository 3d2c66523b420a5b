//! Chooses a file's language, from `darn.toml` and the built-in languages.

mod cache;
mod choice;
mod config;
mod config_shape;
mod detect;
mod examine;
mod load;
mod patterns;
mod problem;
mod site;

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

pub(crate) use detect::first_line;
pub(crate) use examine::{Examiner, Finding};
pub(crate) use load::{Recipe, with_model_file};
pub(crate) use patterns::Patterns;
pub(crate) use problem::Problem;

use crate::builtin;
use cache::Cache;
use choice::Choice;
use config::Config;
use site::{Listings, Site};

/// What is known of a file.
#[derive(Clone, Copy, Default)]
pub(crate) struct Query<'a> {
    pub path: Option<&'a Path>,
    pub language_id: Option<&'a str>,
    pub first_line: &'a str,
    /// Their `darn.toml` serves a file that has none above it.
    pub folders: &'a [PathBuf],
}

pub(crate) struct Resolution {
    pub decision: Decision,
    /// What is wrong with the files that the decision rests on. Their last good content stays in use.
    pub problems: Vec<Problem>,
}

impl Resolution {
    /// For a caller that loads once, and so has no use for a file's last good content.
    pub fn settle(self) -> Result<Option<Box<Examiner>>, Problem> {
        match (self.problems.into_iter().find(|problem| !problem.is_warning), self.decision) {
            (Some(problem), _) => Err(problem),
            (None, Decision::Chosen(examiner)) => Ok(Some(examiner)),
            (None, _) => Ok(None),
        }
    }
}

pub(crate) enum Decision {
    /// Its `choice` is the same `Arc` for as long as that one's files stay the same.
    Chosen(Box<Examiner>),
    Unknown,
    /// `darn.toml` excludes the path or disables the language.
    SwitchedOff,
    /// A file that is needed has never loaded. The problems say why.
    Broken,
}

/// Remembers every `darn.toml` and grammar that it has read.
#[derive(Default)]
pub(crate) struct Resolver {
    /// By the path where one was looked for.
    configs: Cache<PathBuf, Option<Arc<Config>>>,
    languages: Cache<Recipe, Arc<Choice>>,
    listings: Arc<Listings>,
}

/// A language, and whether the file may be in a dialect of it.
struct Pick {
    recipe: Recipe,
    is_inferred: bool,
}

impl Resolver {
    /// Tries the nearest `darn.toml`, a well-known name, the editor's id, the extension and a `#!` line.
    pub fn resolve(&self, query: &Query) -> Resolution {
        self.with_configs(query, |query, configs| {
            if configs
                .iter()
                .any(|config| query.path.is_some_and(|path| config.exclude.matches(path)))
            {
                return Err(Decision::SwitchedOff);
            }
            let by_id = || configs.iter().find_map(|config| config.named(query.language_id?));
            let claimed = configs.iter().find_map(|config| config.claiming(query.path?));
            let recipe = (claimed.cloned())
                .or_else(|| recipe_named(detect::by_name(query)?, configs))
                .or_else(|| by_id().cloned())
                .or_else(|| recipe_named(detect::by_other_signs(query)?, configs))
                .ok_or(Decision::Unknown)?;
            let is_disabled = configs.iter().any(|config| config.disable.contains(&recipe.name));
            let pick = Pick { recipe, is_inferred: claimed.is_none() };
            if is_disabled { Err(Decision::SwitchedOff) } else { Ok(pick) }
        })
    }

    /// The same outside an editor. The first line is asked for only if the path tells nothing.
    pub fn resolve_file(&self, path: &Path, first_line: impl Fn() -> Option<String>) -> Resolution {
        let query = Query { path: Some(path), ..Query::default() };
        let by_path = self.resolve(&query);
        match matches!(by_path.decision, Decision::Unknown).then(first_line).flatten() {
            Some(first_line) => self.resolve(&Query { first_line: &first_line, ..query }),
            None => by_path,
        }
    }

    /// The language of this name for this file, whatever its own is.
    pub fn resolve_name(&self, name: &str, query: &Query) -> Resolution {
        self.with_configs(query, |_, configs| {
            let recipe = recipe_named(name, configs).ok_or(Decision::Unknown)?;
            Ok(Pick { recipe, is_inferred: false })
        })
    }

    pub fn load(&self, recipe: &Recipe) -> Resolution {
        self.load_for(recipe, None)
    }

    /// The languages of the `darn.toml` at or above `folder`, and what is wrong with that file.
    pub fn project_languages(&self, folder: &Path) -> (Vec<(Recipe, Vec<String>)>, Vec<Problem>) {
        let mut problems = Vec::new();
        let config = self.nearest_config(&absolute(folder), &mut problems).flatten();
        let entries = config.iter().flat_map(|config| &config.languages);
        (entries.map(|entry| (entry.recipe.clone(), entry.globs.clone())).collect(), problems)
    }

    /// What is wrong with the `darn.toml` at or above `folder`, and with the files that it names.
    pub fn project_problems(&self, folder: &Path) -> Vec<Problem> {
        let (languages, mut problems) = self.project_languages(folder);
        problems.extend(languages.iter().flat_map(|(recipe, _)| self.load(recipe).problems));
        problems
    }

    /// Looks at the size and time of every file used or looked for. True if any has changed.
    pub fn refresh(&self) -> bool {
        self.configs.refresh(None) | self.languages.refresh(None)
    }

    /// As [`Self::refresh`], and `path` counts as changed whatever its time says.
    pub fn file_changed(&self, path: &Path) -> bool {
        let path = absolute(path);
        self.configs.refresh(Some(&path)) | self.languages.refresh(Some(&path))
    }

    fn load_for(&self, recipe: &Recipe, site: Option<Site>) -> Resolution {
        let mut problems = Vec::new();
        let choice = self.languages.get(recipe, &mut problems, |sources| recipe.load(sources));
        let examiner = choice.map(|choice| Box::new(Examiner::new(choice, site)));
        Resolution { decision: examiner.map_or(Decision::Broken, Decision::Chosen), problems }
    }

    fn with_configs(
        &self,
        query: &Query,
        choose: impl FnOnce(&Query, &[Arc<Config>]) -> Result<Pick, Decision>,
    ) -> Resolution {
        let path = query.path.map(absolute);
        let query = Query { path: path.as_deref(), ..*query };
        let mut problems = Vec::new();
        let configs = self.configs_for(&query, &mut problems).ok_or(Decision::Broken);
        match configs.and_then(|configs| choose(&query, &configs)) {
            Ok(Pick { recipe, is_inferred }) => {
                let site = Site::new(path.unwrap_or_default(), Arc::clone(&self.listings));
                let loaded = self.load_for(&recipe, is_inferred.then_some(site));
                problems.extend(loaded.problems);
                Resolution { decision: loaded.decision, problems }
            }
            Err(decision) => Resolution { decision, problems },
        }
    }

    /// `None` if one of them has never loaded.
    fn configs_for(&self, query: &Query, problems: &mut Vec<Problem>) -> Option<Vec<Arc<Config>>> {
        if let Some(folder) = query.path.and_then(Path::parent)
            && let Some(config) = self.nearest_config(folder, problems)?
        {
            return Some(vec![config]);
        }
        // A broken file in one workspace folder must not silence the files of another.
        let of_folder =
            |folder: &PathBuf| self.nearest_config(&absolute(folder), problems).flatten();
        let is_elsewhere =
            !query.path.is_some_and(|path| query.folders.iter().any(|top| path.starts_with(top)));
        Some(query.folders.iter().filter(|_| is_elsewhere).filter_map(of_folder).collect())
    }

    /// `None` if it has never loaded, and `Some(None)` if there is none.
    fn nearest_config(
        &self,
        folder: &Path,
        problems: &mut Vec<Problem>,
    ) -> Option<Option<Arc<Config>>> {
        for path in folder.ancestors().map(|folder| folder.join("darn.toml")) {
            let config = self.configs.get(&path, problems, |sources| {
                sources.watch(&path);
                path.is_file().then(|| Config::read(&path).map(Arc::new)).transpose()
            })?;
            if config.is_some() {
                return Some(config);
            }
        }
        Some(None)
    }
}

fn recipe_named(name: &str, configs: &[Arc<Config>]) -> Option<Recipe> {
    let configured = configs.iter().find_map(|config| config.named(name)).cloned();
    configured
        .or_else(|| builtin::named(name).map(|_| Recipe { name: name.into(), ..Recipe::default() }))
}

/// Without `..`, so that its ancestors are the folders above it. Links stay as they are.
fn absolute(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        if part != Component::ParentDir {
            plain.push(part);
            continue;
        }
        if plain.is_symlink() {
            plain = plain.canonicalize().unwrap_or(plain);
        }
        plain.pop();
    }
    plain
}

#[cfg(test)]
mod tests;
