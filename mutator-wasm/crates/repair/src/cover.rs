//! Picks a few cheap claims that rule out every state that has to be ruled out. The states are
//! wrong results for postconditions, and detours at the heads of loops for invariants.

use crate::claims::Truth;

/// How often a claim may turn out not to be kept by a loop before the search settles.
const MAX_RESTARTS: usize = 24;

pub struct Row {
    pub cost: usize,
    /// In each state.
    pub truths: Vec<Truth>,
}

/// A state must be ruled out if it is wrong, or if a state that follows it is ruled out.
pub struct Step {
    pub state: usize,
    pub is_wrong: bool,
    pub next: Vec<usize>,
}

pub struct Problem<'p> {
    rows: &'p [Row],
    steps: &'p [Step],
    /// A claim that is well-formed in more states comes first, for it may guard the others.
    rank: Vec<(usize, usize)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cover {
    /// In the order in which they have to be written.
    pub rows: Vec<usize>,
    /// How many states should be ruled out and are not.
    pub open: usize,
}

impl<'p> Problem<'p> {
    pub fn new(rows: &'p [Row], steps: &'p [Step]) -> Self {
        let rank =
            |row: &Row| (row.truths.iter().filter(|it| **it == Truth::Undefined).count(), row.cost);
        Self { rows, steps, rank: rows.iter().map(rank).collect() }
    }

    pub fn ordered(&self, mut rows: Vec<usize>) -> Vec<usize> {
        rows.sort_by_key(|it| (self.rank[*it], *it));
        rows.dedup();
        rows
    }

    /// The first of the claims that is not true in a state.
    fn objection(&self, chosen: &[usize], state: usize) -> Option<(usize, Truth)> {
        chosen.iter().map(|it| (*it, self.rows[*it].truths[state])).find(|it| !it.1.allows())
    }

    pub fn open(&self, chosen: &[usize]) -> Vec<&'p Step> {
        let is_open = |step: &&Step| match self.objection(chosen, step.state) {
            Some((_, truth)) => truth == Truth::Undefined,
            None => {
                step.is_wrong || step.next.iter().any(|it| self.objection(chosen, *it).is_some())
            }
        };
        self.steps.iter().filter(is_open).collect()
    }

    /// The best of a search that favours strong claims and one that favours short ones.
    pub fn solve(&self, given: &[usize], banned: &[usize]) -> Cover {
        let covers = [3, 1].map(|power| self.greedy(given, banned.to_vec(), power));
        let cost = |cover: &Cover| cover.rows.iter().map(|it| self.rows[*it].cost).sum::<usize>();
        let [strong, short] = covers;
        if (short.open, cost(&short)) < (strong.open, cost(&strong)) { short } else { strong }
    }

    fn greedy(&self, given: &[usize], mut banned: Vec<usize>, power: i32) -> Cover {
        let (mut chosen, limit) = (self.ordered(given.to_vec()), banned.len() + MAX_RESTARTS);
        loop {
            let open = self.open(&chosen);
            let score = |at: usize| {
                let row = &self.rows[at];
                let gain = open.iter().filter(|it| row.truths[it.state] == Truth::False).count();
                (gain > 0).then(|| ((gain as f64).powi(power) / row.cost as f64, at))
            };
            let free = (0..self.rows.len())
                .rev()
                .filter(|it| !chosen.contains(it) && !banned.contains(it));
            if let Some((_, best)) = free.filter_map(score).max_by(|a, b| a.0.total_cmp(&b.0)) {
                chosen = self.ordered([chosen, vec![best]].concat());
                continue;
            }
            // Nothing rules these states out, so the claim that they break has to go.
            let broken = |step: &&Step| {
                let states =
                    [&step.state].into_iter().chain(step.next.iter().filter(|_| !step.is_wrong));
                states.into_iter().find_map(|it| self.objection(&chosen, *it))
            };
            match open.iter().find_map(broken) {
                Some((row, _)) if banned.len() < limit => {
                    banned.push(row);
                    chosen.retain(|it| *it != row);
                }
                _ => return self.merged(self.pruned(chosen, given), given, &banned),
            }
        }
    }

    /// With one claim in the place of two where that is shorter, as `0 <= i <= n` is.
    fn merged(&self, mut cover: Cover, given: &[usize], banned: &[usize]) -> Cover {
        let merge = |rows: &[usize], pair: [usize; 2]| {
            let rest: Vec<usize> = rows.iter().copied().filter(|it| !pair.contains(it)).collect();
            let (before, needed) = (self.open(rows).len(), self.open(&rest));
            let misses = |at: &usize| {
                needed
                    .iter()
                    .filter(|it| self.rows[*at].truths[it.state] != Truth::False)
                    .nth(before)
                    .is_some()
            };
            let limit = self.rows[pair[0]].cost + self.rows[pair[1]].cost;
            let cheaper = (0..self.rows.len())
                .filter(|at| self.rows[*at].cost < limit && !banned.contains(at));
            let options = cheaper
                .filter(|at| !misses(at))
                .map(|at| (self.rows[at].cost, self.ordered([&rest[..], &[at]].concat())));
            options.filter(|it| self.open(&it.1).len() <= before).min().map(|it| it.1)
        };
        loop {
            let free: Vec<usize> =
                cover.rows.iter().copied().filter(|it| !given.contains(it)).collect();
            let mut pairs = (0..free.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
            match pairs.find_map(|(a, b)| merge(&cover.rows, [free[a], free[b]])) {
                Some(rows) => cover.rows = rows,
                None => return cover,
            }
        }
    }

    fn pruned(&self, mut rows: Vec<usize>, given: &[usize]) -> Cover {
        // A claim that is too costly to evaluate on a large input needs no second one beside it.
        let surely_open = |rows: &[usize]| {
            let is_known = |step: &&&Step| {
                rows.iter().all(|it| self.rows[*it].truths[step.state] != Truth::Unknown)
            };
            self.open(rows).iter().filter(is_known).count()
        };
        let mut open = surely_open(&rows);
        let mut dearest: Vec<usize> =
            rows.iter().copied().filter(|it| !given.contains(it)).collect();
        dearest.sort_by_key(|it| std::cmp::Reverse(self.rows[*it].cost));
        // One claim may have been there only for the sake of another.
        for row in [&dearest[..], &dearest].concat() {
            let rest: Vec<usize> = rows.iter().copied().filter(|it| *it != row).collect();
            let left = surely_open(&rest);
            if left <= open {
                (rows, open) = (rest, left);
            }
        }
        Cover { rows, open }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn row(cost: usize, truths: &str) -> Row {
        let truth = |it| match it {
            'f' => Truth::False,
            'u' => Truth::Undefined,
            _ => Truth::True,
        };
        Row { cost, truths: truths.chars().map(truth).collect() }
    }

    fn wrong(count: usize) -> Vec<Step> {
        (0..count).map(|state| Step { state, is_wrong: true, next: Vec::new() }).collect()
    }

    #[test]
    fn a_claim_comes_after_the_one_that_makes_it_well_formed() {
        let rows = [row(5, "uff"), row(9, "f..")];
        assert_eq!(
            Problem::new(&rows, &wrong(3)).solve(&[], &[]),
            Cover { rows: vec![1, 0], open: 0 }
        );
    }

    #[test]
    fn a_claim_that_a_turn_breaks_gives_way_to_one_that_is_kept() {
        let rows = [row(1, "f.f"), row(9, "f..")];
        let mut steps = wrong(1);
        steps.push(Step { state: 1, is_wrong: false, next: vec![2] });
        assert_eq!(Problem::new(&rows, &steps).solve(&[], &[]), Cover { rows: vec![1], open: 0 });
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]
        #[test]
        fn a_cover_rules_out_all_that_can_be_and_has_no_spare_claim(
            table in prop::collection::vec((1..20usize, "[f.]{8}"), 0..8),
        ) {
            let rows: Vec<Row> = table.iter().map(|(cost, truths)| row(*cost, truths)).collect();
            let steps = wrong(8);
            let problem = Problem::new(&rows, &steps);
            let cover = problem.solve(&[], &[]);
            prop_assert_eq!(cover.open, problem.open(&(0..rows.len()).collect::<Vec<_>>()).len());
            for at in 0..cover.rows.len() {
                let rest = [&cover.rows[..at], &cover.rows[at + 1..]].concat();
                prop_assert!(problem.open(&rest).len() > cover.open);
            }
        }
    }
}
