//! The user's Dafny 4 flags, which come as `--name`, `--name value`, `--name=value` or `--name:value`.

pub struct Flag<'a> {
    pub name: &'a str,
    pub value: Option<&'a str>,
    /// As the user gave it.
    pub words: &'a [String],
}

impl Flag<'_> {
    pub fn is_on(&self) -> bool {
        !self.value.is_some_and(|value| value.eq_ignore_ascii_case("false"))
    }
}

pub fn parse(mut words: &[String]) -> Vec<Flag<'_>> {
    let mut flags = Vec::new();
    while let Some(first) = words.first() {
        let is_flag = first.starts_with('-');
        let joined = first.split_once(['=', ':']).filter(|_| is_flag);
        let next =
            words.get(1).filter(|next| is_flag && joined.is_none() && !next.starts_with('-'));
        let (name, value) = joined
            .map_or((first.as_str(), next.map(String::as_str)), |(name, value)| {
                (name, Some(value))
            });
        let (own, rest) = words.split_at(1 + usize::from(next.is_some()));
        flags.push(Flag { name, value, words: own });
        words = rest;
    }
    flags
}
