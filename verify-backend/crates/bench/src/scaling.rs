//! How the time grows with the number of methods in a file.

use crate::Fallible;
use crate::harness::{driver, heading, time};
use mutator_analysis::{Analysis, Job};
use mutator_model::ListOptions;

fn program(methods: usize) -> String {
    let method = |number| {
        format!(
            "method Count{number}(s: seq<int>) returns (n: int)
               ensures 0 <= n <= |s|
             {{
               n := 0;
               var i := 0;
               while i < |s| invariant 0 <= n <= i <= |s| {{
                 if s[i] > {number} {{ n := n + 1; }}
                 i := i + 1;
               }}
             }}\n"
        )
    };
    (2..2 + methods).map(method).collect()
}

pub(crate) async fn run() -> Fallible {
    let driver = driver(None, None).await?;
    println!("{}, Dafny already running", heading(&driver));
    let mut seconds = Vec::new();
    // The first run only starts Dafny.
    for methods in [4, 4, 40] {
        let analysis = Analysis::new(&program(methods));
        let listing = analysis.list(&ListOptions::default())?;
        let timed = time(&driver, Job::new(analysis, listing)).await?;
        seconds.push((methods, timed.file.mutants.len(), timed.total.as_secs_f64()));
    }
    for (methods, mutants, seconds) in &seconds[1..] {
        println!("{methods} methods, {mutants} mutants: {seconds:.2} s");
    }
    println!("Ten times the methods cost {:.1} times the time", seconds[2].2 / seconds[1].2);
    Ok(())
}
