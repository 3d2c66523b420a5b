"""Plain tokenizers that are independent of Darn, one a language."""

import functools
import io
import itertools
import keyword
import re
import tokenize
from typing import NamedTuple


class Token(NamedTuple):
    kind: str  # NAME, NUMBER or STRING; a keyword's or a mark's kind is its text
    start: int
    end: int


def tokens(language: str, text: str) -> list[Token]:
    """Comments and layout make no tokens. Python must be valid; other text need not be."""
    if language == "python":
        return _python_tokens(text)
    fold = str.lower if language in ("css", "dot", "sqlite") else str
    keywords = _keywords(language)
    return [
        Token(fold(m[0]) if m.lastgroup == "mark" or fold(m[0]) in keywords else str(m.lastgroup), *m.span())
        for m in re.finditer(_PATTERNS[language], text, re.DOTALL)
        if m.lastgroup != "skip"
    ]


def _pattern(skip: str, string: str, number: str, name: str, mark: str) -> str:
    return rf"(?P<skip>\s+|{skip})|(?P<STRING>{string})|(?P<NUMBER>{number})|(?P<mark>{mark})|(?P<NAME>{name})"


_QUOTED = r'"(?:\\.|[^"\\\n])*"' + r"|'(?:\\.|[^'\\\n])*'"
_BLOCK = r'"""(?:\\.|[^\\])*?"""'
_COMMENT = r"/\*.*?\*/|//[^\n]*"
_NUMBER = r"\d(?:[eEpP][+-]|[\w.])*"
_NAME = r"[^\W\d]\w*"
_MARK = r"\.\.\.|\.\.|[=~!<>]=|::|//|<<|>>|->|&&|\|\||\W"
_JSON = _pattern(r"\s", _QUOTED, "-?" + _NUMBER, _NAME, _MARK)
_REGEX = r"(?:(?<=[=(,:!\[])|(?<=[=,:&|?n] ))/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\[\n>])+/[a-z]*"
# The text of JSX is read as code, and a template as one string. `>>` is two marks, as it may close two generics.
_SCRIPT = _pattern(
    _COMMENT,
    rf"{_QUOTED}|`(?:\\.|[^`\\])*`|{_REGEX}",
    r"\.?" + _NUMBER,
    r"#?[\w$]+",
    r"\.\.\.|=>|\?\.|\+\+|--|[=!]==|(?:&&|\|\||\?\?|\*\*|<<|[-+*/%&|^=!<>])=?|[^\w$#]|#(?!\w)",
)

# Where a language reserves no words, its `mark` says in which places a word is a keyword.
_PATTERNS = {
    "c": _pattern(
        _COMMENT + r"|#(?:/\*.*?\*/|\\\r?\n|[^\n])*",
        rf"(?:u8|[uUL])?(?:{_QUOTED})",
        r"\.?" + _NUMBER,
        r"[\w$]+",
        r"\.\.\.|->|\+\+|--|&&|\|\||(?:<<|>>|[-+*/%&|^=!<>])=?|[^\w$]",
    ),
    "css": _pattern(
        r"/\*.*?\*/",
        rf"""{_QUOTED}|(?<=url\()[^\s"'()]+""",
        r"[Uu]\+[0-9A-Fa-f?-]+|[+-]?(?:\d*\.\d+|\d+)(?:%|[\w-]*)",
        r"#?(?:[\w-]|\\.|[^\x00-\x7f])+",
        r"@[\w-]+|(?<=!)important|::|[~|^$*]=|[-#](?![\w\\-])|[^-#\w\\\x80-\U0010ffff]|\\\Z",
    ),
    "dot": _pattern(
        _COMMENT + r"|#[^\n]*",
        r'"(?:\\.|[^"\\])*"|<(?:[^<>]|<(?:[^<>]|<[^<>]*>)*>)*>',
        r"-?(?:\d+\.?\d*|\.\d+)",
        r"[\w\x80-\U0010ffff]+",
        r"->|--|[^\w\x80-\U0010ffff]",
    ),
    "go": _pattern(
        _COMMENT,
        f"`[^`]*`|{_QUOTED}",
        r"\.?" + _NUMBER,
        _NAME,
        r"\.\.\.|<-|\+\+|--|&&|\|\||(?:<<|>>|&\^|[-+*/%&|^=!<>:])=?|\W",
    ),
    **dict.fromkeys(["javascript", "tsx", "typescript"], _SCRIPT),
    "graphql": _pattern(
        r",|#[^\n]*",
        f"{_BLOCK}|{_QUOTED}",
        "-?" + _NUMBER,
        _NAME,
        r"(?<![$@])(?:query|mutation|subscription|fragment|on|schema|scalar|type|interface|union|enum|input"
        r"|directive|extend|implements|repeatable)\b(?![ \t]*[:\n}])|\.\.\.|\W",
    ),
    "java": _pattern(
        _COMMENT,
        f"{_BLOCK}|{_QUOTED}",
        r"\.?" + _NUMBER,
        r"[\w$]+",
        r"\.\.\.|::|->|\+\+|--|&&|\|\||(?:<<|>>>?|[-+*/%&|^=!<>])=?|[^\w$]",
    ),
    "json": _JSON,
    "json5": _pattern(_COMMENT, _QUOTED, r"[+-]?\.?" + _NUMBER, r"[\w$]+", r"[^\w$]"),
    "jsonc": _pattern(_COMMENT, _QUOTED, "-?" + _NUMBER, _NAME, _MARK),
    "jsonl": _JSON,
    "lua": _pattern(
        r"\A#[^\n]*|--\[(?P<c>=*)\[.*?\](?P=c)\]|--[^\n]*",
        rf"\[(?P<s>=*)\[.*?\](?P=s)\]|{_QUOTED}",
        r"\.?" + _NUMBER,
        _NAME,
        _MARK,
    ),
    "protobuf": _pattern(
        _COMMENT,
        _QUOTED,
        r"\.?" + _NUMBER,
        _NAME,
        r"(?:syntax|edition)(?=\s*=\s*[\"'])|(?<!\.)(?:import|package|option|message|enum|extend|extensions|optional"
        r"|required|repeated|map|oneof|group|reserved|to|service|rpc|returns|stream)\b(?!\s*[=:.;])|\W",
    ),
    "rust": _pattern(
        r"/\*(?:/\*.*?\*/|.)*?\*/|//[^\n]*",
        r"""[bc]?r(?P<h>#*)".*?"(?P=h)|[bc]?"(?:\\.|[^"\\])*"|b?'(?:\\.[^'\n]*|[^'\\\n])'""",
        r"\d\w*(?:\.\d\w*)?(?:(?<=[\d_][eE])[+-]\d\w*)?",
        r"'?(?:r#)?\w+",
        # A `>` stands alone, as it may close a list of types.
        r"\.\.[.=]?|::|[-=]>|&&|\|\||(?:<<|[-+*/%&|^=!<])=?|'(?!\w)|[^\w']",
    ),
    "sqlite": _pattern(
        r"/\*.*?\*/|--[^\n]*|(?<![^\n])\.[a-z][^\n]*",
        r"[xX]?'(?:''|[^'])*'",
        r"\.?" + _NUMBER,
        r'"(?:""|[^"])*"|`[^`]*`|\[[^\]]*\]|\?\d*|[:@$]?\w+|\W',
        r"->>?|\|\||<[<>=]|>[>=]|[=!]=|[^\w\"`\[?:@$]",
    ),
    "toml": _pattern(
        r"#[^\n]*",
        rf"""{_BLOCK}"{{0,2}}|'''.*?''''{{0,2}}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'""",
        r"[+-]?\d[\w:.+-]*",
        r"[\w-]+",
        r"[^\w-]",
    ),
    # A `>`, `=` or quote counts as a mark wherever it stands.
    "xml": _pattern(
        r"<!--.*?-->",
        r"""(?<==)"[^"<]*"|(?<==)'[^'<]*'|<!\[CDATA\[.*?\]\]>|<[?!][^<>]*>""",
        _NUMBER,
        r'[^\s<>="]+?(?=[\s<>="]|/>|\Z)',
        r'</|/>|[<>="]',
    ),
    "yaml": _pattern(r"(?<!\S)#[^\n]*", r"\A\Z.", _NUMBER, r"\w+", r"\W"),
}

_SCRIPT_KEYWORDS = (
    "async await break case catch class const continue default delete do else export extends false finally for from "
    "function if import in instanceof let new null of return static super switch this throw true try typeof var "
    "void while yield"
)
_KEYWORDS = {
    "c": "auto break case char const continue default do double else enum extern float for goto if inline int long "
    "register return short signed sizeof static struct switch typedef union unsigned void volatile while",
    "go": "break case chan const continue default defer else fallthrough for func go goto if import interface map "
    "package range return select struct switch type var",
    "javascript": _SCRIPT_KEYWORDS,
    **dict.fromkeys(["tsx", "typescript"], f"{_SCRIPT_KEYWORDS} as enum implements interface keyof type"),
    "dot": "strict graph digraph subgraph node edge",
    "java": "abstract assert boolean break byte case catch char class continue default do double else enum extends "
    "false final finally float for if implements import instanceof int interface long native new null package "
    "private protected public return short static strictfp super switch synchronized this throw throws transient "
    "true try void volatile while",
    "lua": "and break do else elseif end false for function goto if in local nil not or repeat return "
    "then true until while",
    "rust": "as async await break const continue crate dyn else enum extern false fn for if impl in let loop match "
    "mod move mut pub ref return static struct trait true type unsafe use where while",
    "toml": "true false",
    **dict.fromkeys(["json", "json5", "jsonc", "jsonl"], "true false null"),
}


@functools.cache
def _keywords(language: str) -> frozenset[str]:
    if language == "sqlite":
        import apsw

        return frozenset(word.lower() for word in apsw.keywords)
    return frozenset(_KEYWORDS.get(language, "").split())


def _python_tokens(text: str) -> list[Token]:
    starts = [0, *itertools.accumulate(map(len, io.StringIO(text)))]
    found = []
    for t in tokenize.generate_tokens(io.StringIO(text).readline):
        is_mark = t.type == tokenize.OP or (t.type == tokenize.NAME and keyword.iskeyword(t.string))
        if is_mark or t.type in (tokenize.NAME, tokenize.NUMBER, tokenize.STRING):
            start, end = (starts[line - 1] + column for line, column in (t.start, t.end))
            found.append(Token(t.string if is_mark else tokenize.tok_name[t.type], start, end))
    return found
