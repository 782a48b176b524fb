//! The grammar of each pattern format.

use anyhow::{Context, Result, bail, ensure};

use super::{Pattern, Run};
use crate::automata::life::LifeRule;

/// A line, trimmed, with its number.
type NumberedLine<'a> = (usize, &'a str);

pub fn parse(text: &str) -> Result<Pattern> {
    let lines: Vec<NumberedLine> = (1..).zip(text.lines().map(str::trim)).collect();
    for (mark, format) in [("#mcell", "an MCell"), ("[m2]", "a macrocell")] {
        let is_marked = after(text.trim_start(), mark).is_some();
        ensure!(!is_marked, "it is {format} file, which Cytophone does not read. Save it as RLE in Golly");
    }
    let version = lines.iter().find_map(|(_, line)| after(line, "#life"));
    let mut content =
        lines.iter().map(|&(_, line)| line).filter(|line| !line.is_empty() && !line.starts_with(['#', '!']));
    let first = content.clone().next().unwrap_or_default();

    let mut reader = Reader {
        pattern: Pattern { runs: Vec::new(), rule: LifeRule::CONWAY },
        left: 0,
        x: 0,
        y: 0,
        count: None,
        has_ended: false,
    };
    let read: fn(&mut Reader, &str) -> Result<()> = match version {
        Some("1.05") => Reader::life_105,
        Some("1.06") => Reader::life_106,
        Some(other) => bail!("it is of format Life {other:.10}, and only 1.05 and 1.06 are known"),
        None if is_rle_header(first) || content.any(|line| line.contains('$') || line.ends_with('!')) => {
            Reader::rle
        }
        None => Reader::cells,
    };
    for (number, line) in lines {
        read(&mut reader, line).with_context(|| format!("line {number}"))?;
    }
    // Without its closing mark, there is no telling an RLE file from the first part of one.
    ensure!(
        reader.has_ended || !is_rle_header(first) || version.is_some(),
        "it is cut short: an RLE pattern ends with !"
    );
    Ok(reader.pattern)
}

/// The rest of `line` after `prefix` in any letter case.
fn after<'a>(line: &'a str, prefix: &str) -> Option<&'a str> {
    line.split_at_checked(prefix.len())
        .filter(|(start, _)| start.eq_ignore_ascii_case(prefix))
        .map(|(_, rest)| rest.trim())
}

fn is_rle_header(line: &str) -> bool {
    after(line, "x").is_some_and(|rest| rest.starts_with('='))
}

/// Reads "B3/S23", "S23/B3", "b3s23" or the older "23/3". A half that is left out, as in "B234", is empty.
fn rule(text: &str) -> Result<LifeRule> {
    // A suffix such as ":T14,14" gives a grid, and ours is the layer's.
    let name: String = text.split(':').next().unwrap_or_default().to_lowercase().split_whitespace().collect();
    let counts = |digits: &str| {
        digits.trim_matches('/').chars().try_fold(0, |set, digit| Some(set | 1 << digit.to_digit(9)?))
    };
    let (birth, survival) = match (name.strip_prefix('b'), name.strip_prefix('s')) {
        _ if name == "life" => Some(("3", "23")),
        (Some(rest), _) => rest.split_once('s').or(Some((rest, ""))),
        (_, Some(rest)) => {
            rest.split_once('b').or(Some((rest, ""))).map(|(survival, birth)| (birth, survival))
        }
        _ => name.split_once('/').map(|(survival, birth)| (birth, survival)),
    }
    .unwrap_or(("?", "?"));
    let rule = counts(birth).zip(counts(survival)).map(|(birth, survival)| LifeRule { birth, survival });
    rule.with_context(|| format!("the rule \"{:.40}\" is not a two-state rule such as B3/S23", text.trim()))
}

fn point(text: &str) -> Result<(i64, i64)> {
    match text.split_whitespace().map(str::parse::<i32>).collect::<Vec<_>>()[..] {
        [Ok(x), Ok(y)] => Ok((x.into(), y.into())),
        _ => bail!("\"{text:.40}\" is not a pair of whole numbers"),
    }
}

struct Reader {
    pattern: Pattern,
    /// Where rows begin, and where the next cell goes.
    left: i64,
    x: i64,
    y: i64,
    /// An RLE run's count so far, which a line end can interrupt.
    count: Option<i64>,
    has_ended: bool,
}

impl Reader {
    fn put(&mut self, is_alive: bool, length: i64) {
        if is_alive && length > 0 {
            self.pattern.runs.push(Run { x: self.x, y: self.y, length });
        }
        self.x += length;
    }

    fn picture_row(&mut self, line: &str) -> Result<()> {
        for cell in line.chars() {
            ensure!(
                ".Oo*Xx".contains(cell),
                "{cell:?} is not a cell, which is . if dead and O or * if alive"
            );
            self.put(cell != '.', 1);
        }
        (self.x, self.y) = (self.left, self.y + 1);
        Ok(())
    }

    /// A blank line is a row of dead cells.
    fn cells(&mut self, line: &str) -> Result<()> {
        if line.starts_with(['!', '#']) { Ok(()) } else { self.picture_row(line) }
    }

    fn life_105(&mut self, line: &str) -> Result<()> {
        if let Some(place) = after(line, "#p") {
            (self.x, self.y) = if place.is_empty() { (0, 0) } else { point(place)? };
            self.left = self.x;
        } else if let Some(text) = after(line, "#r") {
            self.pattern.rule = rule(text)?;
        } else if !line.is_empty() && !line.starts_with('#') {
            self.picture_row(line)?;
        }
        Ok(())
    }

    fn life_106(&mut self, line: &str) -> Result<()> {
        if !line.is_empty() && !line.starts_with('#') {
            (self.x, self.y) = point(line)?;
            self.put(true, 1);
        }
        Ok(())
    }

    fn rle(&mut self, line: &str) -> Result<()> {
        if self.has_ended {
            return Ok(());
        }
        // A capital R gives a position, which has no slash.
        let old_rule = after(line, "#r").filter(|text| text.contains('/'));
        let header = is_rle_header(line).then(|| line.to_lowercase());
        if let Some(text) =
            old_rule.or(header.as_deref().and_then(|header| Some(header.split_once("rule")?.1)))
        {
            self.pattern.rule = rule(text.trim_start_matches([' ', '\t', '=']))?;
        }
        if line.starts_with('#') || header.is_some() {
            return Ok(());
        }
        for tag in line.chars().filter(|tag| !tag.is_whitespace()) {
            if let Some(digit) = tag.to_digit(10) {
                self.count = Some(10 * self.count.unwrap_or(0) + i64::from(digit))
                    .filter(|&count| count <= 1_000_000_000);
                ensure!(self.count.is_some(), "a run is more than a billion cells long");
                continue;
            }
            let count = self.count.take().unwrap_or(1);
            match tag {
                'b' | 'B' | '.' => self.put(false, count),
                'o' | 'O' => self.put(true, count),
                '$' => (self.x, self.y) = (0, self.y + count),
                '!' => {
                    self.has_ended = true;
                    break;
                }
                _ => bail!("{tag:?} is not part of a two-state RLE pattern"),
            }
        }
        Ok(())
    }
}
