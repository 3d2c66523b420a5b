//! What a language's marks are for, which its rules do not tell. Customs only guide the repair.

use std::sync::LazyLock;

use super::GrammarError;
use super::syntax::{self, Name, Node, Statement, Term};

static USUAL: LazyLock<Customs> = LazyLock::new(|| {
    let statements = syntax::parse(include_str!("../../grammars/customs.darn"));
    let customs = statements.and_then(|statements| Customs::default().with(&statements));
    customs.unwrap_or_else(|error| panic!("grammars/customs.darn: {}", error.message))
});

const USAGE: &[&str] = &[
    r#"quotes "'""#,
    r#"comments "//""#,
    r#"long "opener" "closer""#,
    r#"constants "true""#,
    r#"foreign "opener" "closer""#,
    r#"escape "\\""#,
    r#"control "\t" "\\t""#,
    r#"codepoint "\\u""#,
    r#"separators ",""#,
    r#"terminators ";""#,
    r#"assigns "=""#,
    r#"joins "+""#,
    r#"prefixes "(""#,
    r#"suffixes ")""#,
    r#"calls "(""#,
];

/// Each field is the directive of its name, which docs/grammars.md describes.
#[derive(Clone, Default)]
pub(crate) struct Customs {
    pub quotes: Vec<char>,
    pub comments: Marks,
    pub long: Vec<(String, String)>,
    pub constants: Marks,
    /// Each opener with its closer, unless the line's end closes it.
    pub foreign: Vec<(String, Option<String>)>,
    pub escape: Option<char>,
    pub control: Vec<(char, String)>,
    pub codepoint: Option<String>,
    pub separators: Marks,
    pub terminators: Marks,
    pub assigns: Marks,
    pub joins: Marks,
    pub prefixes: Marks,
    pub suffixes: Marks,
    pub calls: Marks,
}

/// None of them is empty.
#[derive(Clone, Default)]
pub(crate) struct Marks(Vec<String>);

impl Marks {
    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        self.0.iter().map(String::as_str)
    }

    pub fn first(&self) -> Option<&str> {
        self.iter().next()
    }

    pub fn has(&self, text: &str) -> bool {
        self.iter().any(|mark| mark == text)
    }
}

impl Customs {
    /// The usual ones, but for those that the statements give.
    pub(super) fn of(statements: &[Statement]) -> Result<Self, GrammarError> {
        USUAL.clone().with(statements)
    }

    pub(super) fn usage(directive: &str) -> Option<&'static str> {
        USAGE.iter().copied().find(|usage| usage.split(' ').next() == Some(directive))
    }

    /// What stands between the items of a list, or after each: `,`, `:` and `;` in most languages.
    pub fn punctuation(&self) -> impl Iterator<Item = &str> + Clone {
        self.separators.iter().chain(self.terminators.iter())
    }

    /// What a value follows: `,`, `:` and `=` in most languages.
    pub fn before_values(&self) -> impl Iterator<Item = &str> + Clone {
        self.separators.iter().chain(self.assigns.iter())
    }

    fn with(mut self, statements: &[Statement]) -> Result<Self, GrammarError> {
        let directives = statements.iter().filter_map(|statement| match statement {
            Statement::Directive { name, arguments } => {
                Some((name, arguments, Self::usage(&name.text)?))
            }
            _ => None,
        });
        for (name, ..) in directives.clone() {
            self.set(name, &[]);
        }
        for (name, arguments, usage) in directives {
            let texts: Vec<String> = arguments.iter().map(text).collect::<Result<_, _>>()?;
            self.set(name, &texts).ok_or_else(|| {
                GrammarError::new(&name.range, format!("write this directive as `%{usage} ;`"))
            })?;
        }
        Ok(self)
    }

    /// No texts at all clear the custom. Gives `None` if they do not fit the directive.
    fn set(&mut self, directive: &Name, texts: &[String]) -> Option<()> {
        let character = |text: &String| text.parse::<char>().ok();
        match (directive.text.as_str(), texts) {
            ("quotes", []) => self.quotes.clear(),
            ("quotes", _) => {
                let quotes = texts.iter().map(|text| character(text).filter(char::is_ascii));
                self.quotes.extend(quotes.collect::<Option<Vec<_>>>()?)
            }
            ("long", []) => self.long.clear(),
            ("long", [opener, closer]) => self.long.push((opener.clone(), closer.clone())),
            ("foreign", []) => self.foreign.clear(),
            ("foreign", [opener, closer @ ..]) if closer.len() < 2 => {
                self.foreign.push((opener.clone(), closer.first().cloned()))
            }
            ("escape", []) => self.escape = None,
            ("escape", [mark]) => self.escape = Some(character(mark).filter(char::is_ascii)?),
            ("control", []) => self.control.clear(),
            ("control", [control, escape]) => {
                self.control.push((character(control)?, escape.clone()))
            }
            ("codepoint", [] | [_]) => self.codepoint = texts.first().cloned(),
            (name, []) => self.marks(name)?.0.clear(),
            (name, _) => self.marks(name)?.0.extend_from_slice(texts),
        }
        Some(())
    }

    fn marks(&mut self, directive: &str) -> Option<&mut Marks> {
        Some(match directive {
            "comments" => &mut self.comments,
            "constants" => &mut self.constants,
            "separators" => &mut self.separators,
            "terminators" => &mut self.terminators,
            "assigns" => &mut self.assigns,
            "joins" => &mut self.joins,
            "prefixes" => &mut self.prefixes,
            "suffixes" => &mut self.suffixes,
            "calls" => &mut self.calls,
            _ => return None,
        })
    }
}

fn text(term: &Term) -> Result<String, GrammarError> {
    match &term.node {
        Node::Literal(text) if !text.is_empty() => Ok(text.clone()),
        _ => Err(GrammarError::new(&term.range, "a literal that is not empty must stand here")),
    }
}
