//! Seeded slips in a valid text. They are made without Darn's lexers or its trainer's slips, so
//! that a change to those does not change the questions.

use std::ops::Range;

use regex_automata::meta::Regex;

const CLOSERS: [&str; 5] = [")", "]", "}", "end", "/>"];

/// An endless series of texts with one slip each. Four kinds take turns, as in `tools/mutate.py`: a
/// closer left out, any mark or keyword left out, a stray one, and a wrong one.
pub struct Slips<'a> {
    text: &'a str,
    marks: Vec<Range<usize>>,
    closers: Vec<Range<usize>>,
    made: usize,
    random: fastrand::Rng,
}

impl<'a> Slips<'a> {
    pub fn new(language: &str, text: &'a str) -> Self {
        let marks = marks_and_keywords(language, text);
        let is_closer = |mark: &&Range<usize>| CLOSERS.contains(&&text[mark.start..mark.end]);
        let closers = marks.iter().filter(is_closer).cloned().collect();
        Self { text, marks, closers, made: 0, random: fastrand::Rng::with_seed(1) }
    }

    /// The spacing goes too, so that no gap gives the place away.
    fn without(&self, mark: Range<usize>) -> String {
        let (before, after) = (&self.text[..mark.start], &self.text[mark.end..]);
        let (head, tail) = (before.trim_end_matches(' '), after.trim_start_matches(' '));
        match tail.strip_prefix('\n') {
            Some(below) if head.ends_with('\n') => joined(&[head, below]),
            Some(_) => joined(&[head, tail]),
            None if before.ends_with([' ', '\n']) => joined(&[before, tail]),
            None => joined(&[before, after]),
        }
    }

    fn with(&self, place: Range<usize>, other: Range<usize>) -> String {
        joined(&[&self.text[..place.start], &self.text[other], &self.text[place.end..]])
    }
}

impl Iterator for Slips<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        // `u32`, as `usize` would give other numbers on other machines.
        let mut choose =
            |from: &[Range<usize>]| from[self.random.u32(..from.len() as u32) as usize].clone();
        let (closer, mark, other) =
            (choose(&self.closers), choose(&self.marks), choose(&self.marks));
        self.made += 1;
        Some(match self.made % 4 {
            0 => self.without(closer),
            1 => self.without(mark),
            2 => self.with(mark.end..mark.end, other),
            _ => self.with(mark, other),
        })
    }
}

/// With a space wherever two words would run together.
fn joined(pieces: &[&str]) -> String {
    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    pieces.iter().fold(String::new(), |text, piece| {
        let gap = if text.ends_with(in_word) && piece.starts_with(in_word) { " " } else { "" };
        text + gap + piece
    })
}

/// Knows just enough of each language to read its sample.
fn marks_and_keywords(language: &str, text: &str) -> Vec<Range<usize>> {
    let comment = match language {
        "graphql" | "python" | "toml" | "yaml" => "#.*",
        "xml" => "<[!?].*",
        "lua" | "sqlite" => "--.*",
        "c" => r"#.*|/\*(?s:.*?)\*/",
        _ => r"//.*|/\*(?s:.*?)\*/",
    };
    let string = r#""""(?s:.*?)"""|\bf"[^"]*"|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'"#;
    let word = match language {
        "css" => r"[#@]?-*\w[\w-]*(?:\.\d\w*)?%?",
        "toml" => r"-?\d[\w:.+-]*|\w[\w-]*",
        "json" | "json5" | "jsonc" => r"-?\d[\w.]*|\w+",
        _ => r"\d[\w.]*|\w+",
    };
    let mark = match language {
        "xml" => r"</|/>|\S",
        _ => r"\.\.\.?|[-+*=~!<>]=|::|[-=]>|\+\+|&&|\|\||\*\*|\S",
    };
    let tokens = Regex::new_many(&[comment, string, word, mark]).unwrap();

    let keywords: Vec<&str> = keywords(language).split(' ').collect();
    let is_mark = |pattern: usize| pattern == tokens.pattern_len() - 1;
    tokens
        .find_iter(text)
        .filter(|token| {
            is_mark(token.pattern().as_usize()) || keywords.contains(&&text[token.range()])
        })
        .map(|token| token.range())
        .collect()
}

/// Words that stand for values are left out: nothing tells whether a lost one was `true` or `false`.
fn keywords(language: &str) -> &'static str {
    match language {
        "c" => "const double else for if int return sizeof static struct void while",
        "dot" => "digraph edge graph node subgraph",
        "go" => {
            "break case chan const continue default defer else for func go if import interface map \
             package range return select struct switch type var"
        }
        "javascript" | "tsx" | "typescript" => {
            "async await case catch class const default else export extends for from function if \
             import interface let new of return switch throw try typeof while"
        }
        "graphql" => "enum fragment implements input interface mutation on query scalar type union",
        "java" => {
            "case catch class default else enum final finally for if implements import interface \
             new package private public return static switch throw throws try void while"
        }
        "lua" => {
            "and break do else elseif end for function if in local not or repeat return then until \
             while"
        }
        "protobuf" => {
            "enum import map message oneof option optional package repeated reserved returns rpc \
             service stream syntax to"
        }
        "python" => {
            "and as class continue def elif else except for from if import in is lambda not or \
             raise return try while with yield"
        }
        "rust" => "else enum fn for if impl in let match mut pub return struct use",
        "sqlite" => {
            "AND AS BEGIN BY CASE CHECK CREATE DEFAULT DELETE ELSE END EXISTS FROM GROUP HAVING IN \
             INDEX INSERT INTO JOIN KEY NOT ON ORDER PRIMARY REFERENCES SELECT SET TABLE THEN \
             TRIGGER UPDATE VALUES VIEW WHEN WHERE WITH"
        }
        _ => "",
    }
}
