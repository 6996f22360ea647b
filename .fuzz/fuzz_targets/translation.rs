//! Any text translates to ASCII that maps back into it, also after Dafny 2.3 refuses a part.
#![no_main]

use mutator_legacy::{FunctionSyntax, Problem, Translator};

libfuzzer_sys::fuzz_target!(|source: &str| {
    let mut translator = Translator::new(source, FunctionSyntax::Four);
    for _ in 0..2 {
        let translation = translator.translate();
        let text = translation.text();
        assert!(text.is_ascii());
        assert!((0..=text.len()).all(|offset| source.is_char_boundary(translation.origin(offset))));
        let offset = translation.origin(text.len() / 2);
        translator.learn(&[Problem { offset, text: "invalid Rhs".into() }]);
    }
});
