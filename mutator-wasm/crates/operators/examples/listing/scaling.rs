//! How time and output grow from 1,000 to 10,000 lines.

use std::error::Error;
use std::time::Duration;

const RUNS: usize = 3;

pub fn measure(sources: &[String]) -> Result<(), Box<dyn Error>> {
    let sample = sample(sources);
    let in_modules = |copies: usize| {
        (0..copies).map(|copy| format!("module Copy{copy} {{\n{sample}}}\n")).collect()
    };
    compare("many modules", in_modules)?;
    compare("one long method", long_method)
}

/// About 1,000 lines of the folder's programs, each in a module of its own.
fn sample(sources: &[String]) -> String {
    let mut text = String::new();
    for (index, source) in sources.iter().enumerate().filter(|(_, it)| it.lines().count() <= 200) {
        if text.lines().count() < 1000 {
            text += &format!("module Program{index} {{\n{source}\n}}\n");
        }
    }
    text
}

fn long_method(thousands: usize) -> String {
    let step = "  if r < n {\n    var t := r + 1;\n    r := t * 2;\n  }\n";
    format!(
        "method Long(n: int) returns (r: int) {{\n  r := 0;\n{}}}\n",
        step.repeat(250 * thousands)
    )
}

/// The small text runs ten times for each run of the large, so that both meet the same load.
fn compare(shape: &str, text: impl Fn(usize) -> String) -> Result<(), Box<dyn Error>> {
    let (small, large) = (cost(&text(1), 10)?, cost(&text(10), 1)?);
    let [lines, mutants, bytes, parse, resolve, list] =
        std::array::from_fn(|at| large[at] / small[at]);
    println!(
        "{shape}: from {} lines, x{lines:.1}: mutants x{mutants:.1}, report size x{bytes:.1}, \
         time to parse x{parse:.1}, to resolve x{resolve:.1}, to list x{list:.1}",
        small[0]
    );
    Ok(())
}

/// Lines, mutants, bytes of JSON, and the best mean time of each stage.
fn cost(source: &str, repeats: u32) -> Result<[f64; 6], Box<dyn Error>> {
    let mut best = [Duration::MAX; 3];
    for _ in 0..RUNS {
        let times = (0..repeats)
            .map(|_| Ok(crate::list(source)?.times))
            .collect::<Result<Vec<_>, Box<dyn Error>>>()?;
        let mean = |stage: usize| times.iter().map(|run| run[stage]).sum::<Duration>() / repeats;
        best = std::array::from_fn(|stage| best[stage].min(mean(stage)));
    }
    let report = crate::list(source)?.report;
    let [lines, mutants, bytes] =
        [source.lines().count(), report.mutants.len(), serde_json::to_string(&report)?.len()]
            .map(|count| count as f64);
    let [parse, resolve, list] = best.map(|time| time.as_secs_f64());
    Ok([lines, mutants, bytes, parse, resolve, list])
}
