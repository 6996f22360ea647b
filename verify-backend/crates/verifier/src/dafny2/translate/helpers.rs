//! Operators that Dafny 2.3 lacks.

/// A function without a body that stands for one of Dafny 4's operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Helper {
    Sequence,
    Merge,
    Subtract,
}

impl Helper {
    /// All that follows its name.
    pub fn declaration(self) -> &'static str {
        match self {
            Self::Sequence => {
                "<T>(n: int, f: nat ~> T): (s: seq<T>) \
                 requires 0 <= n && forall i :: 0 <= i < n ==> f.requires(i) \
                 reads set i, o: object? | 0 <= i < n && f.requires(i) && o in f.reads(i) :: o \
                 ensures |s| == n ensures forall i {:trigger s[i]} :: 0 <= i < n ==> s[i] == f(i)"
            }
            Self::Merge => {
                "<K, V>(a: map<K, V>, b: map<K, V>): (m: map<K, V>) ensures m.Keys == a.Keys + b.Keys \
                 ensures forall k | k in m :: (k in a || k in b) && m[k] == if k in b then b[k] else a[k] \
                 ensures forall k | k in a :: k in m ensures forall k | k in b :: k in m"
            }
            Self::Subtract => {
                "<K, V>(a: map<K, V>, b: set<K>): (m: map<K, V>) ensures m.Keys == a.Keys - b \
                 ensures forall k | k in m :: k in a && k !in b && m[k] == a[k] \
                 ensures forall k | k in a && k !in b :: k in m"
            }
        }
    }
}
