//! Random contracts whose relation can be worked out exactly.

use crate::number;
use backend_testing::without_dafny;
use mutator_compare::{Relation, Side, compare};
use mutator_scheduler::Parsed;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The result lies between `x + low` and `x + high`.
type Range = (i64, i64);

fn contract((low, high): Range, [x, r]: [&str; 2]) -> String {
    format!("method M({x}: int) returns ({r}: int) ensures {x} + {low} <= {r} <= {x} + {high}")
}

fn range() -> impl Strategy<Value = Range> {
    let bounds = || prop::sample::select(&[0, 1, 2, 70, 5000][..]);
    (bounds(), bounds()).prop_map(|(low, width)| (low, low + width))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(3), ..Default::default() })]

    #[test]
    fn the_interpreter_alone_finds_the_relation_with_true_witnesses(file in range(), reference in range()) {
        let other = Parsed::new(mutator_syntax::parse(&contract(reference, ["r", "x"])));
        let comparison = without_dafny(&contract(file, ["x", "r"]), async |cx| compare(&cx, &other).await);
        let covers = |wide: Range, narrow: Range| wide.0 <= narrow.0 && narrow.1 <= wide.1;
        let expected = match (covers(file, reference), covers(reference, file)) {
            (true, true) => Relation::Same,
            (true, false) => Relation::Weaker,
            (false, true) => Relation::Stronger,
            (false, false) => Relation::Different,
        };
        prop_assert_eq!(comparison.members[0].ensures, expected);
        for difference in &comparison.members[0].differences {
            let step = number(&difference.outputs, "r") - number(&difference.inputs, "x");
            let by_file = difference.accepted_by == Side::File;
            prop_assert_eq!([file, reference].map(|range| covers(range, (step, step))), [by_file, !by_file]);
        }
    }
}
