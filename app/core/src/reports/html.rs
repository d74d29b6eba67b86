//! A self-test as one HTML page that needs no other file.

use std::fmt::{self, Write};

use crate::bench::Bench;
use crate::examine::SelfTest;

const STYLE: &str = "body{font:15px system-ui,sans-serif;max-width:60rem;margin:2rem auto;\
    padding:0 1rem;color:#1c2026}table{border-collapse:collapse;width:100%}\
    td,th{text-align:left;padding:.3rem .8rem .3rem 0;border-bottom:1px solid #dde0e6}\
    .passed{color:#15803d}.failed,.error{color:#c42b26;font-weight:600}.warning{color:#a15c00}\
    .skipped,.note{color:#5f6670}";

/// Text that stays text in HTML.
struct Escaped<T>(T);

impl<T: fmt::Display> fmt::Display for Escaped<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.to_string().chars().try_for_each(|c| match c {
            '&' | '<' | '>' | '"' | '\'' => write!(f, "&#{};", u32::from(c)),
            _ => f.write_char(c),
        })
    }
}

/// The checks of `test`, with what is lit, the doctor's findings and every register of the bench.
pub fn html_report(bench: &Bench, test: &SelfTest) -> String {
    let mut page = String::new();
    // Writing to a string cannot fail.
    let _ = write_page(&mut page, bench, test);
    page
}

fn write_page(page: &mut String, bench: &Bench, test: &SelfTest) -> fmt::Result {
    let name = &bench.board().name;
    let title = Escaped(format!("Self-test of {}", if name.is_empty() { "a board" } else { name }));
    let (class, verdict) = match (test.has_passed(), test.is_partial) {
        (true, _) => ("passed", "Passed"),
        (_, true) => ("warning", "Cancelled"),
        _ => ("failed", "Failed"),
    };
    let kind = if bench.is_emulated() { ", with virtual chips" } else { "" };
    writeln!(
        page,
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>{title}</title>\n\
         <style>{STYLE}</style>\n<h1>{title}</h1>\n\
         <p><b class=\"{class}\">{verdict}</b>. Adapter: {}{kind}. ledbench {}.</p>",
        Escaped(&bench.capabilities().name),
        env!("CARGO_PKG_VERSION")
    )?;

    writeln!(page, "<h2>Lights</h2>\n<ul>")?;
    for lights in bench.case().lights() {
        let class = if lights.shows_no_light() { " class=\"warning\"" } else { "" };
        writeln!(page, "<li{class}>{}", Escaped(lights))?;
    }
    writeln!(page, "</ul>")?;

    let checks = test.checks.iter().map(|check| {
        let chip = format!("{} at {}", check.chip, check.address);
        (
            check.verdict.word(),
            [chip, check.name.into(), check.verdict.word().into(), check.message.clone()],
        )
    });
    table(page, "Checks", ["Chip", "Check", "Result", "Details"], checks)?;
    let findings = bench.case().findings().into_iter().map(|finding| {
        let severity = finding.severity.word();
        (
            severity,
            [finding.message, finding.code.word().into(), severity.into(), finding.fix.join("; ")],
        )
    });
    table(page, "Findings", ["Cause", "Code", "Severity", "Fix"], findings)?;

    for (id, chip) in bench.board().each_chip() {
        let file = bench.values(id).to_file(chip.part());
        let registers = chip.part().registers().iter().filter_map(|register| {
            let value = bench.values(id).get(register.address)?;
            let [address, byte] =
                [register.address.get(), value].map(|byte| format!("0x{byte:02X}"));
            Some((
                "",
                [
                    address,
                    register.name.clone(),
                    byte,
                    register.meaning_among(&file, value, &chip.socket),
                ],
            ))
        });
        table(page, &chip.to_string(), ["Address", "Register", "Value", "Meaning"], registers)?;
    }
    writeln!(page, "</html>")
}

/// Each row comes with the class of its third cell. An empty table is left out.
fn table(
    page: &mut String,
    title: &str,
    headings: [&str; 4],
    rows: impl Iterator<Item = (&'static str, [String; 4])>,
) -> fmt::Result {
    let mut rows = rows.peekable();
    if rows.peek().is_none() {
        return Ok(());
    }
    writeln!(page, "<h2>{}</h2>\n<table>\n<tr><th>{}", Escaped(title), headings.join("<th>"))?;
    for (class, cells) in rows {
        let [a, b, c, d] = cells.map(Escaped);
        writeln!(page, "<tr><td>{a}<td>{b}<td class=\"{class}\">{c}<td>{d}")?;
    }
    writeln!(page, "</table>")
}
