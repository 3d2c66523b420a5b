//! Time against length, on logarithmic axes.

use std::fmt::{Error, Write};

const COLOURS: [&str; 9] = [
    "#d55e00", "#cc79a7", "#e69f00", "#0072b2", "#56b4e9", "#7a5195", "#777777", "#009e73",
    "#000000",
];
const TIMES: [&str; 7] = ["10 µs", "100 µs", "1 ms", "10 ms", "100 ms", "1 s", "10 s"];

/// Each line has a name, and points of tokens and seconds.
pub fn svg(lines: &[(String, Vec<(f64, f64)>)]) -> Result<String, Error> {
    let x = |tokens: f64| 70.0 + (tokens.log2() - 5.0) * 62.0;
    let y = |seconds: f64| 380.0 - (seconds.log10() + 5.0) * 60.0;
    let mut svg = String::new();
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 740 430" font-family="sans-serif" font-size="13">"#
    )?;
    writeln!(svg, r#"<rect width="740" height="430" fill="white"/>"#)?;
    for (power, label) in (-5..).zip(TIMES) {
        let y = y(10_f64.powi(power));
        writeln!(svg, r#"<path d="M70 {y:.0}H566" stroke="gainsboro"/>"#)?;
        writeln!(svg, r#"<text x="62" y="{y:.0}" dy="4" text-anchor="end">{label}</text>"#)?;
    }
    for tokens in (5..=13).map(|power| 1 << power) {
        writeln!(
            svg,
            r#"<text x="{:.0}" y="400" text-anchor="middle">{tokens}</text>"#,
            x(tokens.into())
        )?;
    }
    writeln!(svg, r#"<text x="318" y="422" text-anchor="middle">tokens</text>"#)?;
    for (row, ((name, points), colour)) in lines.iter().zip(COLOURS).enumerate() {
        let points: Vec<_> = points
            .iter()
            .map(|&(tokens, seconds)| format!("{:.0},{:.0}", x(tokens), y(seconds)))
            .collect();
        let (points, legend) = (points.join(" "), 30 + 24 * row);
        writeln!(
            svg,
            r#"<path d="M{points}M585 {legend}h24" fill="none" stroke="{colour}" stroke-width="2"/>"#
        )?;
        writeln!(svg, r#"<text x="616" y="{legend}" dy="4">{name}</text>"#)?;
    }
    Ok(svg + "</svg>\n")
}
