//! Times the span table and the engines of `darn distance` against each other, on one thread.
//!
//!     cargo bench --bench engines -- table FILE.lua   # a valid file of at least 1,024 tokens
//!     cargo bench --bench engines -- refill FILE.lua  # the same
//!     cargo bench --bench engines -- boolean FILE.lua # the same; it takes minutes, and 2 GiB
//!     cargo bench --bench engines -- growth
//!     cargo bench --bench engines -- error
//!     cargo bench --bench engines -- plot docs/algorithms.svg
//!
//! It exits 1 if a ratio misses its bar.

mod limit;
mod plot;

use std::cell::{Cell, RefCell};
use std::error::Error;
use std::process::ExitCode;

use cpu_time::ThreadTime;
use darn_ls::{Engine, Language};
use fastrand::Rng;

type Outcome = Result<bool, Box<dyn Error + Send + Sync>>;

const LUA: &str = include_str!("../../grammars/lua/grammar.darn");
/// Superlinear, so each engine takes it.
const NESTS: &str = r#"list = nest* ; nest = "(" nest ")" | "[" nest "]" | "x" ;"#;
const BRACKETS: &str = r#"list = list list | "(" list ")" | "[" list "]" | "x" ;"#;

fn main() -> Result<ExitCode, Box<dyn Error + Send + Sync>> {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let is_met = one_thread.install(|| {
        match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["table", lua] => table(&std::fs::read_to_string(lua)?),
            ["refill", lua] => refill(&std::fs::read_to_string(lua)?),
            ["boolean", lua] => boolean(&std::fs::read_to_string(lua)?),
            [] | ["growth"] => growth(),
            ["error"] => error(),
            ["plot", path] => plot(path),
            _ => Err("expected `table`, `refill` or `boolean` FILE.lua, `growth`, `error` or \
                     `plot FILE.svg`"
                .into()),
        }
    })?;
    Ok(if is_met { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn table(source: &str) -> Outcome {
    let lua = Language::from_grammar("lua", LUA, None)?;
    let (short, long) =
        (lua_with_two_slips(&lua, source, 512)?, lua_with_two_slips(&lua, source, 1024)?);
    let [cyk] = fastest(1, [&run(&lua, &short, Engine::Cyk)]);
    let [valiant_short, valiant, bounded, limit] = fastest(
        40,
        [
            &run(&lua, &short, Engine::Valiant),
            &run(&lua, &long, Engine::Valiant),
            &run(&lua, &long, Engine::Bounded(2)),
            &limit::run,
        ],
    );
    let (products, found) = (lua.product_rules(), lua.distance(&long, Engine::Bounded(2))?);
    println!("512 tokens: cyk {cyk:.2} s, valiant {:.1} ms", valiant_short * 1e3);
    println!(
        "1,024 tokens at distance {}: valiant {:.1} ms, bounded {:.1} ms",
        found.edits,
        valiant * 1e3,
        bounded * 1e3
    );
    let mut is_met = at_least("valiant against cyk at 512", cyk / valiant_short, 20.0)
        & at_most("valiant from 512 to 1,024", valiant / valiant_short, 9.0)
        & at_least("bounded against valiant at 1,024", valiant / bounded, 1.5);
    if limit::is_available() {
        let (rate, best_rate) =
            (1024_f64.powi(3) / 6.0 * products as f64 / valiant, limit::STEPS / limit);
        println!(
            "{products} product rules: {:.1} steps a ns, where the limit is {:.1}",
            rate / 1e9,
            best_rate / 1e9
        );
        is_met &=
            at_least("valiant's share of the limit at 1,024, in %", 100.0 * rate / best_rate, 40.0);
    }
    Ok(is_met && found.exact)
}

/// A key in the table that the server keeps, against a fresh one. Each types a `(` or takes it back.
fn refill(source: &str) -> Outcome {
    const BOUND: usize = 4;
    const PLACES: usize = 8;
    let lua = Language::from_grammar("lua", LUA, None)?;
    let mut is_met = true;
    for length in [500, 1000] {
        let text = lua_with_two_slips(&lua, source, length)?;
        let starts = lua.token_ranges(&text);
        let mut times = vec![];
        for place in 0..PLACES {
            let at = starts[(2 * place + 1) * length / (2 * PLACES)].start;
            let versions = [[&text[..at], "( ", &text[at..]].concat(), text.clone()];
            let edits = versions.each_ref().map(|text| lua.edits_within(text, BOUND, false));
            let (kept, turn) = (RefCell::new(lua.edits_after_keys()), Cell::new(1));
            let check = || {
                let turn = turn.get();
                assert_eq!(kept.borrow_mut()(&versions[turn], BOUND), edits[turn]);
            };
            let key = || {
                turn.set(1 - turn.get());
                check();
            };
            check();
            times.push(fastest(6, [&run(&lua, &text, Engine::Bounded(BOUND)), &key, &check]));
        }
        let mean = |job: usize| times.iter().map(|it| it[job] * 1e3).sum::<f64>() / PLACES as f64;
        let worst = times.iter().map(|it| it[1] * 1e3).fold(0.0, f64::max);
        let [fresh, key, same] = [0, 1, 2].map(mean);
        println!(
            "{length} tokens: fresh {fresh:.1} ms; a key that changes a token {key:.1} ms, and at \
             the worst place {worst:.1} ms; one that changes none {same:.1} ms"
        );
        is_met &= at_least(&format!("a fresh fill against a key's at {length}"), fresh / key, 1.5);
    }
    Ok(is_met & resweep()?)
}

/// The same for the table of a region, whose last tokens a key changes.
fn resweep() -> Outcome {
    const OPEN: &str = "export class Shelf { restock(order: Order): void { items.forEach((item) => { \
        if (item.isLow) { for (const part of item.parts) { try { order.add({ part, count: log(a ] , ";
    let typescript = Language::builtin("typescript").ok_or("TypeScript is not built in")?;
    let versions = ["[b]", "[b, "].map(|end| [OPEN, end].concat());
    let mut least = [f64::INFINITY; 2];
    for _ in 0..40 {
        let (kept, turn) = (RefCell::new(typescript.repairs_after_keys()), Cell::new(0));
        let key = || assert_eq!(kept.borrow_mut()(&versions[turn.replace(1)]), 1);
        let times = fastest(1, [&key, &key]);
        least = [0, 1].map(|job| least[job].min(times[job] * 1e3));
    }
    let ([fresh, key], tokens) = (least, typescript.token_ranges(&versions[0]).len());
    println!("a region of {tokens} tokens of TypeScript: fresh {fresh:.2} ms; a key {key:.2} ms");
    Ok(at_least("a fresh sweep against a key's", fresh / key, 1.2))
}

/// `bounded` with Boolean products against the same without, up to the longest text that it takes.
fn boolean(source: &str) -> Outcome {
    let lua = Language::from_grammar("lua", LUA, None)?;
    let brackets = Language::from_grammar("brackets", BRACKETS, None)?;
    let mut texts = vec![];
    for length in [2048, 4096, 9000] {
        texts.push((&lua, length, lua_with_two_slips(&lua, source, length)?));
    }
    for length in [2048, 8192, 38_000] {
        let text = nests_with_slips(&mut Rng::with_seed(1), length, length / 16, 2);
        texts.push((&brackets, length, text));
    }
    println!("| Grammar | Tokens | M = 2: bytes, bits | M = 4 | M = 8 |");
    for (language, length, text) in texts {
        print!("| {} | {length} |", language.name());
        // Bits have long lost at the largest bound, and the longest text would take minutes more.
        for bound in [2, 4, 8].into_iter().filter(|&bound| bound < 8 || length < 10_000) {
            let found = [false, true].map(|_| Cell::new(None));
            let job = |as_bits: bool| {
                found[usize::from(as_bits)].set(language.edits_within(&text, bound, as_bits))
            };
            let turns = if length < 5000 { 3 } else { 1 };
            let [bytes, bits] = fastest(turns, [&|| job(false), &|| job(true)]);
            assert_eq!(found[0], found[1]);
            print!(" {bytes:.3} s, {bits:.3} s |");
        }
        println!();
    }
    Ok(true)
}

fn growth() -> Outcome {
    let (nests, mut is_met) = (Language::from_grammar("nests", NESTS, None)?, true);
    for (engine, length, bar) in [
        (Engine::Linear, 2000, 5.0),
        (Engine::Grid(None), 1000, 5.5),
        (Engine::NonuniformGrid(None), 1000, 5.5),
    ] {
        let [short, long] = [length, 2 * length]
            .map(|length| nests_with_slips(&mut Rng::with_seed(1), length, 10, 8));
        let [short, long] =
            fastest(15, [&run(&nests, &short, engine), &run(&nests, &long, engine)]);
        let what = format!(
            "{engine} from {length} ({:.1} ms) to {} ({:.1} ms)",
            short * 1e3,
            2 * length,
            long * 1e3
        );
        is_met &= at_most(&what, long / short, bar);
    }
    Ok(is_met)
}

fn error() -> Outcome {
    const TEXTS: u64 = 20;
    println!(
        "| Grammar | Pieces | Mean distance | `grid`: mean, worst | `nonuniform-grid`: mean, worst |"
    );
    for (name, grammar, pieces) in
        [("nests", NESTS, 3), ("nests", NESTS, 30), ("brackets", BRACKETS, 30)]
    {
        let language = Language::from_grammar(name, grammar, None)?;
        let (mut total, mut excess) = (0, [Vec::new(), Vec::new()]);
        for seed in 0..TEXTS {
            let text = nests_with_slips(&mut Rng::with_seed(seed), 1000, pieces, 10);
            let least = language.distance(&text, Engine::Valiant)?.edits;
            total += least;
            for (excess, engine) in
                excess.iter_mut().zip([Engine::Grid(None), Engine::NonuniformGrid(None)])
            {
                excess.push(language.distance(&text, engine)?.edits - least);
            }
        }
        let mean = |sum: usize| sum as f64 / TEXTS as f64;
        let [uniform, nonuniform] = excess.map(|excess| {
            format!("+{:.1}, +{}", mean(excess.iter().sum()), excess.iter().max().unwrap_or(&0))
        });
        println!("| {name} | {pieces} | {:.1} | {uniform} | {nonuniform} |", mean(total));
    }
    Ok(true)
}

fn plot(path: &str) -> Outcome {
    use Engine::*;
    let (nests, mut lines) = (Language::from_grammar("nests", NESTS, None)?, Vec::new());
    for engine in
        [Cyk, TopDown, Earley, Valiant, Bounded(2), NonuniformGrid(None), Grid(None), Linear, Auto]
    {
        let mut points = Vec::new();
        for length in (5..=13).map(|power| 1 << power) {
            let text = nests_with_slips(&mut Rng::with_seed(1), length, length / 16, 2);
            if nests.distance(&text, engine).is_err() {
                break;
            }
            let [seconds] = fastest(2, [&run(&nests, &text, engine)]);
            println!("{engine} {length} {:.3} ms", seconds * 1e3);
            points.push((length as f64, seconds));
            if seconds > 0.5 {
                break;
            }
        }
        lines.push((engine.to_string(), points));
    }
    std::fs::write(path, plot::svg(&lines)?)?;
    Ok(true)
}

fn run(language: &Language, text: &str, engine: Engine) -> impl Fn() {
    move || drop(language.distance(text, engine).expect("each text is within its engine's limits"))
}

/// The least CPU seconds of each job. The jobs take turns, so that a busy moment does not favour one.
fn fastest<const N: usize>(rounds: usize, jobs: [&dyn Fn(); N]) -> [f64; N] {
    let mut least = [f64::INFINITY; N];
    for _ in 0..rounds {
        for (least, job) in least.iter_mut().zip(jobs) {
            let start = ThreadTime::now();
            job();
            *least = least.min(start.elapsed().as_secs_f64());
        }
    }
    least
}

fn at_least(what: &str, ratio: f64, bar: f64) -> bool {
    println!("{what}: {ratio:.2} (the bar is at least {bar})");
    ratio >= bar
}

fn at_most(what: &str, ratio: f64, bar: f64) -> bool {
    println!("{what}: {ratio:.2} (the bar is at most {bar})");
    ratio <= bar
}

/// The longest valid start of `source` within `length` and 1,024 tokens, as often as it fits, filled
/// up with `;`, with a `)` for two of its tokens.
fn lua_with_two_slips(lua: &Language, source: &str, length: usize) -> Result<String, &'static str> {
    let ranges = lua.token_ranges(source);
    let is_valid = |count: &usize| {
        lua.check(&source[..ranges[count - 1].end])
            .is_ok_and(|report| report.diagnostics.is_empty())
    };
    let longest = length.min(1024);
    let count = (longest * 3 / 4..=longest.min(ranges.len()))
        .rfind(is_valid)
        .ok_or("no statement ends near that length")?;
    let mut tokens: Vec<&str> =
        ranges[..count].iter().map(|range| &source[range.clone()]).collect();
    tokens = tokens.repeat(length / count);
    tokens.resize(length, ";");
    for third in [length / 3, 2 * length / 3] {
        let slip =
            tokens[third..].iter_mut().find(|token| **token != ")").ok_or("too few tokens")?;
        *slip = ")";
    }
    Ok(tokens.join(" "))
}

/// `length` tokens in nests of random depths, of which `slips` are then overwritten by another.
fn nests_with_slips(rng: &mut Rng, length: usize, pieces: usize, slips: usize) -> String {
    let mut nests = vec![b"x".to_vec(); pieces + (length - pieces) % 2];
    for _ in 0..(length - nests.len()) / 2 {
        let (nest, [open, close]) =
            (&mut nests[rng.usize(..pieces)], [*b"()", *b"[]"][rng.usize(..2)]);
        nest.insert(0, open);
        nest.push(close);
    }
    let mut text = nests.concat();
    for _ in 0..slips {
        let token = &mut text[rng.usize(..length)];
        let others: Vec<u8> = b"()[]x".iter().copied().filter(|other| other != token).collect();
        *token = others[rng.usize(..others.len())];
    }
    text.into_iter().map(char::from).collect()
}
