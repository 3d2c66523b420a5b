//! What a language's words, quotes and comments look like, found by trying texts on its lexer.

use std::cell::RefCell;

use crate::grammar::{Expr, Grammar};
use crate::kind::Kind;
use crate::lexer::{Ending, Lexer, ModeChange, Pattern, Product, Scanner};
use crate::model::text_hash;
use crate::recognizer::Recognizer;

pub(crate) struct Vocabulary {
    pub classes: Vec<Class>,
    /// For each kind, whether it is data of the user's: content, or a keyword such as `true` that stands where content can.
    pub is_value: Vec<bool>,
    /// For each kind, whether it is a keyword that starts a rule, as `def` and `while` do.
    pub is_head: Vec<bool>,
    /// For each kind, whether it is a mark or a keyword that computes, as `+` and `and` do.
    pub is_operator: Vec<bool>,
    /// For each kind, whether it is lexed only in another mode than the first, where a space may be text.
    pub is_modal: Vec<bool>,
    /// For each kind, whether the text after it is lexed in a mode of its own, wherever it stands.
    pub enters_mode: Vec<bool>,
    /// For each kind, whether it may come and go in a sure fix.
    pub is_punctuation: Vec<bool>,
    /// For each kind, how often the rules name it.
    pub mentions: Vec<u32>,
    /// For each kind, the hash of its name, by which models know it.
    pub hashes: Vec<u32>,
    /// The usual one first.
    pub quotes: Vec<Quote>,
    /// The opener and the closer of each token that may run over many lines.
    pub long_tokens: Vec<(String, String)>,
    pub line_comment: Option<String>,
    /// Where indentation makes blocks, the first keyword that is a whole text, such as `pass`.
    pub filler: Option<String>,
    pub skips_spaces: bool,
    pub skips_line_breaks: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// One of the grammar's `%separators` or `%terminators`.
    Separator,
    Mark,
    Keyword,
    /// A name, a number, a string, or whatever else has many spellings.
    Content,
    /// A token without text.
    Layout,
    /// A token that no rule takes.
    Stray,
}

pub(crate) struct Quote {
    pub mark: char,
    /// What goes before the mark inside a string: the `%escape`, or the mark again.
    pub escape: Option<char>,
}

impl Vocabulary {
    pub fn new(grammar: &Grammar, scanner: &mut Scanner, recognizer: &mut Recognizer) -> Self {
        let scanner = RefCell::new(scanner);
        let lex = |text: &str| Lexer::tokens(&grammar.lexicon, &mut scanner.borrow_mut(), text);
        let (customs, lexicon) = (&grammar.customs, &grammar.lexicon);
        let mut mentions = vec![0u32; grammar.kinds.len()];
        for rule in &grammar.rules {
            rule.body.for_each_symbol(&mut |symbol| {
                if let Expr::Token(kind) = symbol {
                    mentions[kind.index()] += 1;
                }
            });
        }
        let class = |kind: Kind| match (grammar.kind(kind), grammar.kind(kind).sample.as_deref()) {
            (info, _) if info.is_layout || kind == Kind::END => Class::Layout,
            _ if mentions[kind.index()] == 0 => Class::Stray,
            // CSS's colons are two tokens, told apart by what follows, and neither is a literal.
            (_, Some(text)) if customs.punctuation().any(|mark| mark == text) => Class::Separator,
            (info, _) if !info.is_literal => Class::Content,
            (_, Some(text)) if text.ends_with(char::is_alphanumeric) => Class::Keyword,
            _ => Class::Mark,
        };
        let classes: Vec<Class> = grammar.all_kinds().map(class).collect();

        let tokens = |text: &str| {
            lex(text).into_iter().filter(|token| !token.is_empty()).collect::<Vec<_>>()
        };
        let is_token = |text: &str| matches!(tokens(text)[..], [only] if only.range() == (0..text.len()) && classes[only.kind.index()] == Class::Content);
        let is_skipped = |text: &str| tokens(text).is_empty();
        let quote = |mark: char| {
            let escape = customs
                .escape
                .into_iter()
                .chain([mark])
                .find(|escape| is_token(&format!("{mark}a{escape}{mark}b{mark}")));
            is_token(&format!("{mark}a b{mark}")).then_some(Quote { mark, escape })
        };

        let main_kinds = lexicon.main_kinds();
        let declared = lexicon.patterns.iter().filter(|pattern| {
            matches!(pattern.ending, Some(Ending::Until { .. } | Ending::Nested { .. }))
        });
        let declared = declared.filter_map(|pattern| {
            let opener = crate::grammar::shortest_match(&pattern.regex)?;
            Some((opener.clone(), lexicon.closer_of(pattern, &opener)?.into_owned()))
        });
        let usual = customs.long.iter().filter(|(opener, closer)| {
            let text = format!("{opener}\na b\n{closer}");
            is_token(&text) || is_skipped(&text)
        });
        let mut long_tokens: Vec<_> = declared.chain(usual.cloned()).collect();
        long_tokens.sort();
        long_tokens.dedup();

        // `%skip /!.*/` shows its mark, though no custom names it.
        let skips = lexicon.patterns.iter().filter(|pattern| pattern.product == Product::Skip);
        let shown = skips.filter_map(|pattern| crate::grammar::shortest_match(&pattern.regex));
        let line_comment = customs
            .comments
            .iter()
            .map(String::from)
            .chain(shown)
            .find(|mark| !mark.trim().is_empty() && is_skipped(&format!(" {mark} a b\n")));

        let is_value = values(grammar, &classes);
        let has_blocks = lexicon.layout.as_ref().is_some_and(|layout| layout.blocks.is_some());
        let keywords = grammar.all_kinds().filter(|kind| {
            has_blocks && classes[kind.index()] == Class::Keyword && !is_value[kind.index()]
        });
        let filler = keywords
            .map(|kind| grammar.kind(kind))
            .filter(|kind| kind.stands_for.is_none())
            .filter_map(|kind| kind.sample.clone())
            .find(|text| {
                let mut stack = recognizer.start();
                lex(text).iter().all(|token| recognizer.feed(&mut stack, token.kind))
            });

        let is_head = heads(grammar, &classes);
        let is_operator = |kind: Kind| {
            let (info, at) = (grammar.kind(kind), kind.index());
            let text = info.sample.as_deref().unwrap_or_default();
            matches!(classes[at], Class::Mark | Class::Keyword)
                && !(info.is_paired() || is_head[at] || is_value[at] || info.stands_for.is_some())
                && !(customs.assigns.has(text) || customs.prefixes.has(text))
        };

        Self {
            is_operator: grammar.all_kinds().map(is_operator).collect(),
            enters_mode: grammar.all_kinds().map(|kind| enters_mode(grammar, kind)).collect(),
            is_punctuation: grammar
                .all_kinds()
                .map(|kind| is_punctuation(grammar, classes[kind.index()], kind))
                .collect(),
            is_head,
            is_value,
            filler,
            is_modal: grammar
                .all_kinds()
                .map(|kind| {
                    !grammar.kind(kind).is_layout && kind.index() > 1 && !main_kinds.contains(&kind)
                })
                .collect(),
            hashes: grammar.kinds.iter().map(|kind| text_hash(&kind.name)).collect(),
            quotes: customs.quotes.iter().copied().filter_map(quote).collect(),
            long_tokens,
            line_comment,
            skips_spaces: is_skipped(" "),
            skips_line_breaks: is_skipped("\n"),
            classes,
            mentions,
        }
    }

    pub fn starts_with_quote(&self, text: &str) -> bool {
        self.quotes.iter().any(|quote| text.starts_with(quote.mark))
    }

    pub fn class(&self, kind: Kind) -> Class {
        self.classes[kind.index()]
    }

    pub fn is_name(&self, kind: Kind, text: &str) -> bool {
        self.class(kind) == Class::Content
            && text.starts_with(starts_name)
            && !self.quotes.iter().any(|quote| text.ends_with(quote.mark))
    }
}

pub(crate) fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

fn heads(grammar: &Grammar, classes: &[Class]) -> Vec<bool> {
    let mut is_head = vec![false; classes.len()];
    // Each with whether more of its rule follows it.
    let mut pending: Vec<_> = grammar.rules.iter().map(|rule| (&rule.body, false)).collect();
    while let Some((expr, leads)) = pending.pop() {
        match expr {
            Expr::Token(kind) => {
                is_head[kind.index()] |= leads
                    && classes[kind.index()] == Class::Keyword
                    && grammar.kind(*kind).stands_for.is_none()
            }
            Expr::Rule(_) => {}
            Expr::Optional(inner) | Expr::Star(inner) | Expr::Plus(inner) => {
                pending.push((inner, leads))
            }
            Expr::Choice(choices) => pending.extend(choices.iter().map(|choice| (choice, leads))),
            Expr::Sequence(parts) => {
                let is_optional = |part: &&Expr| matches!(part, Expr::Optional(_) | Expr::Star(_));
                let first = parts.iter().take(parts.iter().take_while(is_optional).count() + 1);
                pending.extend(first.map(|part| (part, leads || parts.len() > 1)));
            }
        }
    }
    is_head
}

fn values(grammar: &Grammar, classes: &[Class]) -> Vec<bool> {
    let mut is_value: Vec<bool> = classes.iter().map(|&class| class == Class::Content).collect();
    let mut pending: Vec<&Expr> = grammar.rules.iter().map(|rule| &rule.body).collect();
    while let Some(expr) = pending.pop() {
        match expr {
            Expr::Token(_) | Expr::Rule(_) => {}
            Expr::Optional(inner) | Expr::Star(inner) | Expr::Plus(inner) => pending.push(inner),
            Expr::Sequence(parts) => pending.extend(parts),
            Expr::Choice(choices) => {
                let kinds = choices.iter().filter_map(|choice| {
                    if let Expr::Token(kind) = choice { Some(*kind) } else { None }
                });
                if kinds.clone().any(|kind| classes[kind.index()] == Class::Content) {
                    // A soft keyword is a value only where it stands for one, which its kind does not tell.
                    let is_word = |kind: &Kind| {
                        grammar.kind(*kind).stands_for.is_none()
                            && grammar
                                .kind(*kind)
                                .sample
                                .as_ref()
                                .is_some_and(|text| text.len() > 2)
                    };
                    kinds.filter(is_word).for_each(|kind| is_value[kind.index()] = true);
                }
                pending.extend(choices);
            }
        }
    }
    for (is_value, kind) in is_value.iter_mut().zip(&grammar.kinds) {
        let is_spelt =
            |word: &str| kind.sample.as_ref().is_some_and(|text| text.eq_ignore_ascii_case(word));
        *is_value |= grammar.customs.constants.iter().any(is_spelt);
    }
    is_value
}

fn is_punctuation(grammar: &Grammar, class: Class, kind: Kind) -> bool {
    let layout = grammar.lexicon.layout.as_ref().filter(|layout| layout.columns.is_some());
    match class {
        // In YAML, a `:` makes a key of any text.
        _ if layout.is_some_and(|layout| layout.block_heads.contains(&kind)) => false,
        Class::Layout | Class::Separator => true,
        Class::Mark => grammar.kind(kind).is_paired(),
        Class::Keyword => {
            grammar.kind(kind).is_closer
                || grammar.rules.iter().any(|rule| starts_block(grammar, &rule.body, kind))
        }
        Class::Content | Class::Stray => false,
    }
}

/// Whether a keyword only parts a head from its block, as `then` does in `"if" … "then" … "end"`.
fn starts_block(grammar: &Grammar, expr: &Expr, keyword: Kind) -> bool {
    let is_closing_word = |kind: Kind| {
        let info = grammar.kind(kind);
        info.is_closer && info.name.contains(char::is_alphabetic)
    };
    expr.any_sequence(&|parts| {
        let mut tokens = parts.iter().skip(1).rev().filter_map(|part| match part {
            Expr::Token(kind) => Some(*kind),
            _ => None,
        });
        tokens.next().is_some_and(is_closing_word) && tokens.next() == Some(keyword)
    })
}

fn enters_mode(grammar: &Grammar, opener: Kind) -> bool {
    let patterns = grammar.lexicon.patterns.iter();
    let mut own = patterns.filter(|pattern| pattern.product == Product::Token(opener)).peekable();
    let pushes = |pattern: &Pattern| matches!(pattern.changes.last(), Some(ModeChange::Push(_)));
    own.peek().is_some() && own.all(pushes)
}
