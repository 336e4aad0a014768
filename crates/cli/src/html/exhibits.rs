//! Source text and tables, as HTML.

use crate::markup::text;
use glvet_core::picture::{ShaderText, Table};

const MAX_LINE_CHARACTERS: usize = 240;

/// Each line comes with its number.
pub fn listing(lines: impl Iterator<Item = (u32, String)>, marked: Option<u32>) -> String {
    let mut html = String::from("<pre>");
    for (number, content) in lines {
        let content: String = content.replace('\t', "    ").chars().take(MAX_LINE_CHARACTERS).collect();
        let row = format!("{number:>5}  {}", text(&content));
        html += &if Some(number) == marked { format!("<mark>{row}</mark>\n") } else { row + "\n" };
    }
    html + "</pre>"
}

/// A long one is shown around its fault.
pub fn shader(ShaderText { caption, text: source, line }: &ShaderText) -> String {
    const MAX_LINES: usize = 400;
    const LINES_BEFORE: usize = 8;
    let first = line.map_or(0, |line| (line as usize).saturating_sub(LINES_BEFORE + 1));
    let lines = (1..).zip(source.lines().map(String::from)).skip(first).take(MAX_LINES);
    format!("<figure class=\"shader\"><figcaption>{}</figcaption>{}</figure>", text(caption), listing(lines, *line))
}

pub fn table(Table { caption, headings, rows, .. }: &Table) -> String {
    let row = |tag: &str, cells: &[String]| {
        let cells: String = cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", text(cell))).collect();
        format!("<tr>{cells}</tr>")
    };
    let head = if headings.is_empty() { String::new() } else { row("th", headings) };
    let body: String = rows.iter().map(|cells| row("td", cells)).collect();
    format!("<figure class=\"table\"><table>{head}{body}</table><figcaption>{}</figcaption></figure>", text(caption))
}
