//! `%include`: puts another grammar's text in the place of the directive.

use std::ops::Range;
use std::sync::Arc;

use super::GrammarError;
use super::syntax::{self, Node, Statement, Term};

/// Each `.darn` file of `grammars/`'s folders, by its path there.
static BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/grammar_texts.rs"));

/// Where the texts come from.
pub(crate) trait Library {
    type Source: Copy + PartialEq;

    /// What `from` means by a name. Nothing leaves the directive as it is.
    fn find(
        &mut self,
        from: Self::Source,
        name: &str,
    ) -> Result<Option<Included<Self::Source>>, String>;
}

/// Where a text comes from, and the text.
type Included<Source> = (Source, Arc<str>);

pub(crate) struct Assembly<Source> {
    pub text: String,
    /// Where each stretch of it starts, and where that is in its source.
    stretches: Vec<(usize, Source, usize)>,
    /// Each source, and the directive of the first source that leads to it.
    pub directives: Vec<(Source, Range<usize>)>,
}

impl<Source: Copy + PartialEq> Assembly<Source> {
    /// A source that is named again adds nothing.
    pub fn new(
        library: &mut impl Library<Source = Source>,
        source: Source,
        text: &str,
    ) -> Result<Self, (Source, GrammarError)> {
        let directives = vec![(source, 0..0)];
        let mut assembly = Self { text: String::new(), stretches: vec![], directives };
        assembly.add(library, source, text, None)?;
        Ok(assembly)
    }

    /// Where bytes of the whole text come from.
    pub fn origin(&self, bytes: &Range<usize>) -> (Source, Range<usize>) {
        let index = self.stretches.partition_point(|stretch| stretch.0 <= bytes.start) - 1;
        let (start, source, offset) = self.stretches[index];
        let end = self.stretches.get(index + 1).map_or(bytes.end, |next| bytes.end.min(next.0));
        (source, offset + bytes.start - start..offset + end - start)
    }

    fn add(
        &mut self,
        library: &mut impl Library<Source = Source>,
        source: Source,
        text: &str,
        outermost: Option<&Range<usize>>,
    ) -> Result<(), (Source, GrammarError)> {
        let mut done = 0;
        for (name, range) in includes(text).map_err(|error| (source, error))? {
            let found = library.find(source, &name);
            let found = found.map_err(|message| (source, GrammarError::new(&range, message)))?;
            let Some((inner, inner_text)) = found else { continue };
            self.push(source, done, &text[done..range.start]);
            if self.directives.iter().all(|known| known.0 != inner) {
                let directive = outermost.unwrap_or(&range);
                self.directives.push((inner, directive.clone()));
                self.add(library, inner, &inner_text, Some(directive))?;
            }
            // The directive's own `;` ends this.
            self.text += "\n%mode main";
            done = range.end;
        }
        self.push(source, done, &text[done..]);
        Ok(())
    }

    fn push(&mut self, source: Source, offset: usize, text: &str) {
        self.stretches.push((self.text.len(), source, offset));
        self.text += text;
    }
}

/// The name that each `%include` gives, and its place without the `;`.
fn includes(text: &str) -> Result<Vec<(String, Range<usize>)>, GrammarError> {
    if !text.contains("include") {
        return Ok(vec![]);
    }
    let include = |statement: Statement| {
        let Statement::Directive { name, arguments } = statement else { return None };
        let [Term { node: Node::Literal(path), range }] = &arguments[..] else { return None };
        let start = text[..name.range.start].rfind('%').filter(|_| name.text == "include")?;
        Some((path.clone(), start..range.end))
    };
    Ok(syntax::parse(text)?.into_iter().filter_map(include).collect())
}

/// A text with the built-in grammars that it includes.
pub(super) struct Whole(Assembly<Option<usize>>);

impl Whole {
    pub fn of(text: &str) -> Result<Self, GrammarError> {
        Assembly::new(&mut BuiltIn, None, text).map(Self).map_err(|(_, error)| error)
    }

    pub fn text(&self) -> &str {
        &self.0.text
    }

    pub fn is_own(&self, error: &GrammarError) -> bool {
        self.0.origin(&error.range).0.is_none()
    }

    /// Points an error at the first text. One in a built-in grammar stands at its `%include`.
    pub fn locate(&self, error: GrammarError) -> GrammarError {
        let (source, range) = self.0.origin(&error.range);
        let directive = self.0.directives[1..].iter().find(|known| known.0 == source);
        GrammarError::new(directive.map_or(&range, |known| &known.1), error.message)
    }
}

struct BuiltIn;

impl Library for BuiltIn {
    /// An index into [`BUILT_IN`].
    type Source = Option<usize>;

    /// The built-in grammars name each other by path, so that they also work as files.
    fn find(
        &mut self,
        _: Self::Source,
        name: &str,
    ) -> Result<Option<(Self::Source, Arc<str>)>, String> {
        let path = name.strip_prefix("../").map_or(format!("{name}/grammar.darn"), String::from);
        match BUILT_IN.iter().position(|entry| entry.0 == path) {
            Some(index) => Ok(Some((Some(index), BUILT_IN[index].1.into()))),
            None if name.ends_with(".darn") => {
                Err("only a grammar in a file can include a file".into())
            }
            None => {
                Err(format!("`{name}` is not a built-in language, nor a file that ends in `.darn`"))
            }
        }
    }
}
