//! `darn languages`.

use std::io::{self, Write};
use std::path::Path;

use super::escape::visible;
use super::{Failure, Status};
use crate::builtin;
use crate::project::Resolver;

pub(super) fn run() -> Result<Status, Failure> {
    let mut rows: Vec<[String; 3]> = Vec::new();
    for builtin in builtin::all() {
        let about = builtin.about();
        let files = if about.only_by_name {
            "only by name".into()
        } else {
            Vec::from_iter(about.globs()).join(" ")
        };
        rows.push([builtin.name.into(), format!("{} ({})", about.title, about.versions), files]);
    }
    let (languages, problems) = Resolver::default().project_languages(Path::new("."));
    for (recipe, globs) in languages {
        rows.push([visible(&recipe.name), "from darn.toml".into(), visible(&globs.join(" "))]);
    }
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let (name_width, title_width) = (width(0), width(1));
    let mut stdout = io::stdout().lock();
    for [name, title, files] in &rows {
        writeln!(stdout, "{name:name_width$}  {title:title_width$}  {files}")?;
    }
    problems.first().map_or(Ok(Status::Clean), |problem| Err(Failure::new(problem)))
}
