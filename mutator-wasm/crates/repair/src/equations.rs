//! Polynomial equations that hold in every state seen, such as `2 * sum == i * i + i`.
//!
//! Each product of variables is a column of numbers. Elimination modulo a prime finds the columns
//! that are a combination of simpler ones.

use crate::term::{Term, distinct};
use mutator_execution::{Observed, Runner, Site, State};
use mutator_syntax::ast::{BinaryOp, MemberId};

const PRIME: i128 = (1 << 61) - 1;
const MAX_VARIABLES: usize = 8;
const MAX_STATES: usize = 140;
const MAX_SUMMANDS: usize = 5;
const MAX_COEFFICIENT: i128 = 10_000;

/// Each equation has one of `unknowns` in it. Later variables are given in terms of earlier ones.
pub fn fit(
    runner: &Runner,
    (member, site): (MemberId, Site),
    known: &[Term],
    unknowns: &[Term],
    states: &[State],
) -> Vec<Term> {
    let room = MAX_VARIABLES.saturating_sub(unknowns.len()).max(2);
    let variables =
        distinct(known.iter().take(room).chain(unknowns.iter().take(MAX_VARIABLES)).cloned());
    let expressions = runner.expressions(
        member,
        site,
        &variables.iter().map(Term::to_string).collect::<Vec<_>>(),
    );
    let states: Vec<&State> =
        states.iter().step_by(states.len().div_ceil(MAX_STATES).max(1)).collect();
    let column = |(at, variable): (usize, Term)| {
        let number = |state: &&State| match expressions.value(at, state) {
            Observed::Int(number) => Some(i128::from(number).rem_euclid(PRIME)),
            _ => None,
        };
        Some((variable, states.iter().map(number).collect::<Option<Vec<i128>>>()?))
    };
    let (variables, columns): (Vec<Term>, Vec<_>) =
        variables.into_iter().enumerate().filter_map(column).unzip();
    let found = relations(&columns).into_iter().map(|it| written(&it, &variables));
    found.filter(|it| unknowns.iter().any(|unknown| it.mentions(unknown))).collect()
}

/// The variables that are multiplied, in ascending order.
type Product = Vec<usize>;

/// Each is a sum of products, with their coefficients, that is always zero.
fn relations(columns: &[Vec<i128>]) -> Vec<Vec<(i128, Product)>> {
    let (count, rows) = (columns.len(), columns.first().map_or(0, Vec::len));
    let mut products: Vec<Product> = vec![Vec::new()];
    for degree in 0..if count <= 4 { 3 } else { 2 } {
        let longer = |it: &Product| {
            (it.last().copied().unwrap_or(0)..count)
                .map(|last| [&it[..], &[last]].concat())
                .collect::<Vec<_>>()
        };
        products.extend(
            products.iter().filter(|it| it.len() == degree).flat_map(longer).collect::<Vec<_>>(),
        );
    }
    // Each reduced column goes on with the combination of products that it stands for.
    let (mut basis, mut solved, mut found) =
        (Vec::<(usize, Vec<i128>)>::new(), Vec::new(), Vec::new());
    for (at, product) in products.iter().enumerate() {
        if basis.len() + 3 > rows || product.iter().any(|it| solved.contains(it)) {
            continue;
        }
        let value = |row: usize| product.iter().fold(1, |all, it| all * columns[*it][row] % PRIME);
        let mut column: Vec<i128> = (0..rows)
            .map(value)
            .chain((0..products.len()).map(|it| i128::from(it == at)))
            .collect();
        for (pivot, earlier) in &basis {
            let factor = column[*pivot];
            column
                .iter_mut()
                .zip(earlier)
                .for_each(|(own, it)| *own = (*own - factor * it).rem_euclid(PRIME));
        }
        if let Some(pivot) = column[..rows].iter().position(|it| *it != 0) {
            let factor = inverse(column[pivot]);
            basis.push((pivot, column.iter().map(|it| it * factor % PRIME).collect()));
        } else if let Some(coefficients) = small_multiple(&column[rows..]) {
            let sum: Vec<_> = coefficients
                .into_iter()
                .zip(products.iter().cloned())
                .filter(|it| it.0 != 0)
                .collect();
            // A variable that stands alone in an equation adds nothing to further products.
            let is_alone = |it: &&(i128, Product)| {
                it.1.len() == 1
                    && sum.iter().filter(|other| other.1.contains(&it.1[0])).count() == 1
            };
            let alone = sum.iter().rfind(is_alone).map(|it| it.1[0]);
            solved.extend(alone);
            // Without one, it mostly says that some variable took only a few values.
            found.extend((alone.is_some() && sum.len() <= MAX_SUMMANDS).then_some(sum));
        }
    }
    found
}

fn inverse(number: i128) -> i128 {
    (0..61).rev().fold(1, |power, bit| {
        let square = power * power % PRIME;
        if (PRIME - 2) >> bit & 1 == 1 { square * number % PRIME } else { square }
    })
}

fn small_multiple(coefficients: &[i128]) -> Option<Vec<i128>> {
    (1..=12).find_map(|factor| {
        let signed = |it: &i128| (it * factor + PRIME / 2) % PRIME - PRIME / 2;
        coefficients
            .iter()
            .map(|it| Some(signed(it)).filter(|it| it.abs() <= MAX_COEFFICIENT))
            .collect()
    })
}

/// With the last variable on the left.
fn written(sum: &[(i128, Product)], variables: &[Term]) -> Term {
    let lead = sum.iter().max_by_key(|it| (it.1.last().copied(), std::cmp::Reverse(it.1.len())));
    let sign = lead.map_or(1, |it| it.0.signum());
    let summand = |(coefficient, product): &(i128, Product)| {
        let number = (coefficient.abs() != 1 || product.is_empty())
            .then(|| Term::int(coefficient.abs() as i64));
        let factors = number.into_iter().chain(product.iter().map(|it| variables[*it].clone()));
        factors.reduce(|all, it| all.binary(BinaryOp::Mul, &it)).unwrap_or(Term::int(1))
    };
    let mut rest: Vec<_> = sum.iter().rev().filter(|it| Some(*it) != lead).collect();
    rest.sort_by_key(|it| it.0.signum() == sign);
    let right = rest.into_iter().fold(Term::int(0), |all, it| {
        all.binary(if it.0.signum() == sign { BinaryOp::Sub } else { BinaryOp::Add }, &summand(it))
    });
    lead.map_or(Term::int(0), summand).equals(&right.simplified())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn equations(names: &[&str], state: impl Fn(i128) -> Vec<i128>) -> Vec<String> {
        let columns: Vec<Vec<i128>> =
            (0..names.len()).map(|at| (0..40).map(|it| state(it)[at]).collect()).collect();
        let variables: Vec<Term> = names.iter().map(|it| Term::name(it)).collect();
        relations(&columns).iter().map(|it| written(it, &variables).to_string()).collect()
    }

    #[test]
    fn closed_forms_are_found() {
        assert_eq!(equations(&["i", "s"], |i| vec![i, i * (i + 1) / 2]), ["2 * s == i * i + i"]);
        assert_eq!(
            equations(&["i", "m", "c"], |i| vec![i, 6 * i + 6, i * i * i]),
            ["m == 6 * i + 6", "c == i * i * i"]
        );
    }

    #[test]
    fn unrelated_numbers_give_nothing() {
        assert_eq!(equations(&["i", "p"], |i| vec![i, 1 << i]), [""; 0]);
    }
}
