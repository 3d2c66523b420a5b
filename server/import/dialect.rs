//! Translates the regexes of Python, Flex and grmtools to those of `.darn`.

use rustc_hash::FxHashMap;

use super::cursor::{control_character, take_number};
use super::draft::{Guard, MAX_EXPANSION};
use super::term::escape_char;

const MAX_NESTING: usize = 60;

/// How Python's regexes say "up to a quote that no backslash escapes", and the same without looking back.
const UNESCAPED_END: [(&str, &str); 2] =
    [(r".*?(?<!\\)(\\\\)*?", r"(?:[^\\\n]|\\.)*?"), (r".*?(?<!\\)", r"(?:.*?[^\\])??")];

#[derive(Clone, Copy)]
pub(super) enum Dialect<'a> {
    Python {
        is_verbose: bool,
    },
    /// With the translated definitions that `{NAME}` can use.
    Flex(&'a FxHashMap<String, String>),
    Grmtools {
        has_posix_escapes: bool,
    },
}

pub(super) struct Translated {
    /// It can be joined to other regexes without a group around it.
    pub regex: String,
    /// A look ahead at the very end.
    pub guard: Option<Guard>,
    /// Whether it lost a condition, and so matches more than the original.
    pub is_wider: bool,
}

/// `flags` are those of Rust's `regex`.
pub(super) fn translate(source: &str, dialect: Dialect, flags: &str) -> Result<Translated, String> {
    let mut translator = Translator {
        rest: source,
        dialect,
        flags,
        groups: vec![],
        guard: None,
        is_wider: false,
        sets_flags: false,
    };
    let (body, is_choice) = translator.alternatives(0)?;
    if !translator.rest.is_empty() {
        return Err("bad regex: unopened group".into());
    }
    let wrapped =
        |regex: String| if flags.is_empty() { regex } else { format!("(?{flags}:{regex})") };
    let needs_group = flags.is_empty() && (is_choice || body.is_empty() || translator.sets_flags);
    let guard = translator.guard.map(|guard| Guard { regex: wrapped(guard.regex), ..guard });
    let regex = if needs_group { format!("(?:{body})") } else { wrapped(body) };
    Ok(Translated { regex, guard, is_wider: translator.is_wider })
}

struct Translator<'a> {
    rest: &'a str,
    dialect: Dialect<'a>,
    flags: &'a str,
    /// The name and the regex of each numbered group.
    groups: Vec<(&'a str, String)>,
    guard: Option<Guard>,
    is_wider: bool,
    /// It has flags that hold up to its end.
    sets_flags: bool,
}

impl<'a> Translator<'a> {
    /// Up to a `)` or the end. Also tells whether there were several.
    fn alternatives(&mut self, depth: usize) -> Result<(String, bool), String> {
        let (mut regex, mut is_choice) = (String::new(), false);
        while !self.rest.is_empty() && !self.rest.starts_with(')') {
            if depth > MAX_NESTING || regex.len() > MAX_EXPANSION {
                return Err(format!(
                    "this regex passes the limit of {MAX_EXPANSION} bytes, {MAX_NESTING} deep"
                ));
            }
            if let Some(plain) = self.unescaped_end() {
                regex += &plain;
                continue;
            }
            match (self.take(), self.dialect) {
                ('|', _) => (regex, is_choice) = (regex + "|", true),
                ('\\', _) => regex += &self.escape(false),
                ('[', _) => regex += &self.class()?,
                ('(', _) => regex += &self.group(depth, depth == 0 && !is_choice)?,
                ('{', _) => regex += &self.braces()?,
                ('"', Dialect::Flex(_)) => regex += &self.string()?,
                ('/', Dialect::Flex(_)) if depth == 0 => {
                    self.guard = Some(Guard { regex: self.alternatives(1)?.0, is_wanted: true });
                }
                ('^', Dialect::Flex(_)) => {
                    regex += if regex.is_empty() && depth == 0 { "(?m:^)" } else { r"\^" }
                }
                ('$', Dialect::Flex(_)) => {
                    regex += if self.rest.is_empty() { "(?m:$)" } else { r"\$" }
                }
                ('#', Dialect::Python { is_verbose: true }) => {
                    self.rest = self.rest.split_once('\n').map_or("", |parts| parts.1)
                }
                (c, Dialect::Python { is_verbose: true }) if c.is_whitespace() => {}
                (c @ ('.' | '*' | '+' | '?' | '^' | '$'), _) => regex.push(c),
                (c, _) => regex += &escape_char(c),
            }
        }
        Ok((regex, is_choice))
    }

    fn unescaped_end(&mut self) -> Option<String> {
        let (_, plain) = UNESCAPED_END.iter().find(|(idiom, _)| self.eat(idiom))?;
        Some(if self.flags.contains('s') {
            plain.replace(r"\\\n]", r"\\]")
        } else {
            (*plain).into()
        })
    }

    fn group(&mut self, depth: usize, may_guard: bool) -> Result<String, String> {
        if self.eat("?#") {
            self.until(')')?;
            return Ok(String::new());
        }
        if self.eat("?P=") {
            let name = self.until(')')?;
            return Ok(self.back_reference(self.groups.iter().position(|group| group.0 == name)));
        }
        let look = ["?=", "?!", "?<=", "?<!"].into_iter().find(|look| self.eat(look));
        let (mut flags, mut number) = (String::new(), None);
        if look.is_none() && !self.eat("?>") {
            let name = if self.eat("?P<") || self.eat("?<") { self.until('>')? } else { "" };
            if name.is_empty() && self.eat("?") {
                let length = self.rest.find([':', ')']).ok_or("bad regex: unclosed group")?;
                flags = self.rest[..length].replace(['a', 'L', 'u'], "");
                self.rest = &self.rest[length..];
                if let (true, Dialect::Python { is_verbose }) =
                    (flags.contains('x'), &mut self.dialect)
                {
                    (*is_verbose, flags) = (true, flags.replace('x', ""));
                }
                if self.take() == ')' {
                    self.sets_flags = true;
                    return Ok(if flags.is_empty() { flags } else { format!("(?{flags})") });
                }
            } else {
                number = Some(self.groups.len());
                self.groups.push((name, String::new()));
            }
        }
        let (inside, _) = self.alternatives(depth + 1)?;
        if !self.eat(")") {
            return Err("bad regex: unclosed group".into());
        }
        match look {
            Some(ahead @ ("?=" | "?!")) if may_guard && self.rest.is_empty() => {
                self.guard =
                    Some(Guard { regex: format!("(?:{inside})"), is_wanted: ahead == "?=" });
            }
            Some(_) => self.is_wider = true,
            None => {
                let group = format!("(?{flags}:{inside})");
                number.inspect(|&number| self.groups[number].1.clone_from(&group));
                return Ok(group);
            }
        }
        Ok(String::new())
    }

    /// Any text that the group could match.
    fn back_reference(&mut self, group: Option<usize>) -> String {
        self.is_wider = true;
        group
            .and_then(|group| self.groups.get(group))
            .map(|group| group.1.clone())
            .unwrap_or_default()
    }

    fn braces(&mut self) -> Result<String, String> {
        let inside =
            self.rest.get(..self.rest.bytes().take(200).position(|byte| byte == b'}').unwrap_or(0));
        let inside = inside.unwrap_or_default();
        let translated = match self.dialect {
            _ if inside.is_empty() => return Ok(r"\{".into()),
            _ if inside.chars().all(|c| c.is_ascii_digit() || c == ',') => {
                format!("{{{}{inside}}}", if inside.starts_with(',') { "0" } else { "" })
            }
            Dialect::Flex(definitions) => match definitions.get(inside) {
                Some(regex) => format!("(?:{regex})"),
                None => {
                    return Err(crate::grammar::undefined(
                        inside,
                        definitions.keys().map(String::as_str),
                    ));
                }
            },
            _ => return Ok(r"\{".into()),
        };
        self.rest = &self.rest[inside.len() + 1..];
        Ok(translated)
    }

    fn string(&mut self) -> Result<String, String> {
        let mut regex = String::new();
        while !self.eat("\"") {
            if self.rest.is_empty() {
                return Err("bad regex: unclosed quote".into());
            }
            regex += &match self.take() {
                '\\' => self.escape(true),
                c => escape_char(c),
            };
        }
        Ok(format!("(?:{regex})"))
    }

    fn class(&mut self) -> Result<String, String> {
        let is_rust = matches!(self.dialect, Dialect::Grmtools { .. });
        let mut class = String::from(if self.eat("^") { "[^" } else { "[" });
        let (mut depth, mut is_first, mut may_range) = (1, true, false);
        while depth > 0 {
            if self.rest.is_empty() {
                return Err("bad regex: unclosed character class".into());
            }
            let starts_range =
                std::mem::replace(&mut may_range, !class.ends_with('-') || class.ends_with(r"\-"));
            match self.take() {
                ']' if !is_first => (class, depth) = (class + "]", depth - 1),
                '[' if is_rust => (class, depth) = (class + "[", depth + 1),
                '[' if matches!(self.dialect, Dialect::Flex(_)) && self.rest.starts_with(':') => {
                    class += &format!("[{}]", self.until(']')?);
                    may_range = false;
                }
                c @ ('-' | '&' | '~' | '^') if is_rust => class.push(c),
                '-' if starts_range && !self.rest.starts_with(']') => class.push('-'),
                '\\' => {
                    may_range &= !self.rest.starts_with(['d', 's', 'w', 'D', 'S', 'W']);
                    class += &self.escape(true);
                }
                c => class += &escape_char(c),
            }
            is_first = false;
        }
        // Flex reads bytes, so a range up to 0xFF takes every character beyond ASCII.
        Ok(if matches!(self.dialect, Dialect::Flex(_)) {
            class.replace(r"-\x{FF}", r"-\x{10FFFF}")
        } else {
            class
        })
    }

    /// What follows a backslash.
    fn escape(&mut self, is_in_class: bool) -> String {
        let character =
            |code: Option<u32>| escape_char(code.and_then(char::from_u32).unwrap_or('\u{FFFD}'));
        let is_python = matches!(self.dialect, Dialect::Python { .. });
        let is_flex = matches!(self.dialect, Dialect::Flex(_));
        let digits =
            self.rest.bytes().take(3).take_while(|byte| (b'0'..=b'7').contains(byte)).count();
        if digits == 3 || digits > 0 && (!is_python || is_in_class || self.rest.starts_with('0')) {
            return character(take_number(&mut self.rest, 8, 3));
        }
        let has_backspace = is_flex
            || is_in_class
            || matches!(self.dialect, Dialect::Grmtools { has_posix_escapes: true });
        match self.take() {
            letter @ ('x' | 'u' | 'U' | 'p' | 'P') if !is_flex && self.rest.starts_with('{') => {
                format!("\\{letter}{}}}", self.until('}').unwrap_or_default())
            }
            'x' => character(take_number(&mut self.rest, 16, 2)),
            'u' if !is_flex => character(take_number(&mut self.rest, 16, 4)),
            'U' if !is_flex => character(take_number(&mut self.rest, 16, 8)),
            'Z' if is_python => r"\z".into(),
            digit @ '1'..='9' if is_python => {
                self.back_reference(Some(digit as usize - '1' as usize))
            }
            'b' if !has_backspace => r"\b".into(),
            letter if !is_flex && "dDsSwWABzpP".contains(letter) => format!("\\{letter}"),
            other => escape_char(control_character(other).unwrap_or(other)),
        }
    }

    fn take(&mut self) -> char {
        let mut chars = self.rest.chars();
        let first = chars.next().unwrap_or('\\');
        self.rest = chars.as_str();
        first
    }

    fn eat(&mut self, mark: &str) -> bool {
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn until(&mut self, closer: char) -> Result<&'a str, String> {
        let (inside, rest) =
            self.rest.split_once(closer).ok_or(format!("bad regex: `{closer}` is missing"))?;
        self.rest = rest;
        Ok(inside)
    }
}
