//! Candidates that use the program's own functions and predicates.

use crate::term::Term;
use crate::vocabulary::{Quantity, Vocabulary, changes_by};
use mutator_execution::Runner;
use mutator_syntax::ast::MemberId;
use mutator_types::Ty;

const MAX_PARAMS: usize = 5;
/// Per function and output.
const MAX_CALLS: usize = 8;
const MAX_FUNCTIONS: usize = 24;

pub fn about(
    runner: &Runner,
    member: MemberId,
    words: &Vocabulary,
    output: &Quantity,
) -> Vec<String> {
    let mut found = Vec::new();
    let with_output: Vec<Quantity> = [output].into_iter().chain(&words.inputs).cloned().collect();
    for id in visible(runner, member) {
        let (signature, name) =
            (runner.resolution().signature(id), &runner.program().member(id).name.text);
        let Some(result) = signature.results.first().map(|ty| runner.resolution().widen(ty)) else {
            continue;
        };
        let calls = |terms: &[Quantity], must_use: Option<&Quantity>| -> Vec<String> {
            let lists = argument_lists(runner, &signature.params, terms).into_iter();
            let lists = lists.filter(|args| {
                must_use.is_none_or(|it| args.contains(&it.text) || args.contains(&it.name))
            });
            lists.take(MAX_CALLS).map(|args| format!("{name}({})", args.join(", "))).collect()
        };
        let (of_inputs, of_output) =
            (calls(&words.inputs, None), calls(&with_output, Some(output)));
        if result == output.ty {
            let equals = if result == Ty::Bool { "<==>" } else { "==" };
            found.extend(of_inputs.iter().map(|call| format!("{} {equals} {call}", output.text)));
        }
        if result == Ty::Bool {
            found.extend(of_output);
        } else if let [call] = &of_output[..] {
            found.extend(preserved(words, call, &result, &of_inputs));
        }
    }
    found
}

/// Each predicate on the variables that its parameters are named after.
pub fn by_names(runner: &Runner, member: MemberId, words: &Vocabulary) -> Vec<String> {
    let call = |id: MemberId| {
        let function = runner.program().member(id);
        let names: Vec<&str> = function.params.iter().map(|it| &*it.name.text).collect();
        let is_predicate = runner.resolution().signature(id).results == [Ty::Bool];
        (is_predicate && names.iter().all(|name| words.taken.iter().any(|it| it == name)))
            .then(|| format!("{}({})", function.name.text, names.join(", ")))
    };
    visible(runner, member).into_iter().filter_map(call).collect()
}

/// Each predicate on a list and two numbers, said of each range, with and without its end.
pub fn on_ranges(
    runner: &Runner,
    member: MemberId,
    words: &Vocabulary,
    ranges: &[(Term, Term)],
) -> Vec<String> {
    let lists: Vec<Quantity> =
        words.outputs.iter().chain(&words.inputs).filter(|it| it.is_list()).cloned().collect();
    let mut found = Vec::new();
    for id in visible(runner, member) {
        let (signature, name) =
            (runner.resolution().signature(id), &runner.program().member(id).name.text);
        let Some((first, ends)) = signature.params.split_first_chunk::<1>() else { continue };
        let is_number = |ty: &Ty| runner.resolution().widen(ty) == Ty::Int;
        if signature.results != [Ty::Bool]
            || !(1..=2).contains(&ends.len())
            || !ends.iter().all(is_number)
        {
            continue;
        }
        for list in argument_lists(runner, first, &lists).concat().iter().take(2) {
            for (low, high) in ranges {
                let ends = [high.clone(), high.plus(-1)].map(|high| match ends.len() {
                    1 => high.to_string(),
                    _ => format!("{low}, {high}"),
                });
                found.extend(ends.map(|ends| format!("{name}({list}, {ends})")));
            }
        }
    }
    found
}

/// Says that a measure or view of the output, such as its set of elements, follows the input's.
fn preserved(words: &Vocabulary, after: &str, ty: &Ty, before: &[String]) -> Vec<String> {
    let mut changes = vec![String::new()];
    match ty {
        Ty::Int => changes.extend([" + 1".into(), " - 1".into()]),
        Ty::Collection(kind, args) if args.len() == 1 => {
            for item in words.of_type(&args[0]) {
                changes.extend(changes_by(*kind, &item.text));
            }
        }
        _ => {}
    }
    before
        .iter()
        .flat_map(|before| changes.iter().map(move |change| format!("{after} == {before}{change}")))
        .collect()
}

/// Functions that a bare name reaches from the member.
fn visible(runner: &Runner, member: MemberId) -> Vec<MemberId> {
    let (program, user) = (runner.program(), runner.program().member(member));
    let is_visible = |id: &MemberId| {
        let function = program.member(*id);
        let in_scope = function.owner.is_none()
            || (function.owner == user.owner && (function.is_static() || !user.is_static()));
        // A function that calls the member would make the two recursive.
        let calls_back = program.words(function.span).any(|word| word == user.name.text);
        function.is_function()
            && function.module == user.module
            && in_scope
            && !calls_back
            && (1..=MAX_PARAMS).contains(&function.params.len())
    };
    program.member_ids().filter(is_visible).take(MAX_FUNCTIONS).collect()
}

/// Every way to fill the parameters with different terms, or with the ends of a list.
fn argument_lists(runner: &Runner, params: &[Ty], terms: &[Quantity]) -> Vec<Vec<String>> {
    let mut lists = vec![Vec::new()];
    for param in params {
        let param = runner.resolution().widen(param);
        let argument = |term: &Quantity| match &param {
            Ty::Array { .. }
                if !term.is_old && runner.resolution().widen(&term.declared) == param =>
            {
                Some(term.name.clone())
            }
            _ => (term.ty == param || term.declared == param)
                .then(|| term.text.clone())
                .filter(|_| !matches!(param, Ty::Array { .. })),
        };
        let mut options: Vec<String> = terms.iter().filter_map(argument).collect();
        if param == Ty::Int && params.len() > 1 {
            let lengths: Vec<String> = terms
                .iter()
                .filter(|term| term.is_list() && !term.is_old)
                .map(Quantity::length)
                .collect();
            options.extend(
                lengths.first().map(|_| "0".into()).into_iter().chain(lengths.iter().cloned()),
            );
        }
        let extended = |list: &Vec<String>| -> Vec<Vec<String>> {
            options
                .iter()
                .filter(|it| !list.contains(it))
                .map(|it| [&list[..], std::slice::from_ref(it)].concat())
                .collect()
        };
        lists = lists.iter().flat_map(extended).take(8 * MAX_CALLS).collect();
    }
    lists
}
