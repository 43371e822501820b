//! One language's Fluent messages.

use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource};
use fluent_syntax::ast::Entry;
use std::collections::HashMap;

pub struct Catalogue {
    bundle: FluentBundle<FluentResource>,
    /// By identifier: the messages that take no values.
    pub plain: HashMap<String, String>,
}

/// A phrase's first words, and a checksum of all of it. So a changed phrase has no translation, and not an outdated one.
pub fn identifier(english: &str) -> String {
    let fnv = english.bytes().fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    let words = english.split(|letter: char| !letter.is_ascii_alphabetic()).filter(|word| !word.is_empty()).take(4);
    let start = words.collect::<Vec<_>>().join("-").to_ascii_lowercase();
    format!("{}-{fnv:08x}", if start.is_empty() { "sign" } else { &start })
}

impl Catalogue {
    /// What is faulty in `files` is left out, and so shows in English. A test finds it.
    pub fn new(tag: &str, files: &[&str]) -> Self {
        let (mut bundle, mut names) = (FluentBundle::new_concurrent(tag.parse().into_iter().collect()), Vec::new());
        // The marks that isolate a value's direction of writing would show as boxes.
        bundle.set_use_isolating(false);
        for &file in files {
            let resource = FluentResource::try_new(file.to_owned()).unwrap_or_else(|(sound_part, _)| sound_part);
            names.extend(resource.entries().filter_map(|entry| match entry {
                Entry::Message(message) => Some(message.id.name.to_owned()),
                _ => None,
            }));
            bundle.add_resource_overriding(resource);
        }
        let mut catalogue = Self { bundle, plain: HashMap::new() };
        let worded = |name: String| catalogue.message(&name, None).map(|text| (name, text));
        catalogue.plain = names.into_iter().filter_map(worded).collect();
        catalogue
    }

    pub fn message(&self, identifier: &str, values: Option<&FluentArgs<'_>>) -> Option<String> {
        let (pattern, mut errors) = (self.bundle.get_message(identifier)?.value()?, Vec::new());
        let text = self.bundle.format_pattern(pattern, values, &mut errors);
        errors.is_empty().then(|| text.into_owned())
    }
}
