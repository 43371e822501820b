//! Every phrase is listed for translators, and every language has it.

use crate::key::Key;
use crate::language::catalogue::identifier;
use crate::language::{Language, TRANSLATIONS, say, tr, typed_number};
use crate::lesson::{LESSONS, Lesson, filled};
use crate::model::MODELS;
use crate::prose::{Prose, Span};
use crate::scenario::PRESETS;
use crate::sim::Pattern;
use crate::sim::Regime;
use fluent_bundle::{FluentArgs, FluentResource};
use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

/// A string that follows one of these is a phrase.
const MARKS: [&str; 7] = ["tr(", "say!(", "phrase(", "Remark(", "Term(", "Unmet(", "otherwise:"];

struct Literal {
    file: PathBuf,
    text: String,
    is_marked: bool,
}

/// The strings of one file's code, before its tests.
fn literals_in(file: &Path) -> Vec<Literal> {
    let code = std::fs::read_to_string(file).unwrap().replace("\r\n", "\n");
    let code = code.split("mod tests {").next().unwrap().replace("'\"'", "");
    let (mut rest, mut found) = (&code[..], Vec::new());
    while let Some((before, after)) = rest.split_once('"') {
        if before.rsplit('\n').next().unwrap().contains("//") {
            rest = after.split_once('\n').unwrap().1;
            continue;
        }
        if before.ends_with('#') {
            rest = after.split_once("\"#").unwrap().1;
            continue;
        }
        let (mut letters, mut text) = (after.chars(), String::new());
        loop {
            match letters.next().unwrap() {
                '"' => break,
                '\\' => match letters.next().unwrap() {
                    '\n' => letters = letters.as_str().trim_start().chars(),
                    escaped => text.push(if escaped == 'n' { '\n' } else { escaped }),
                },
                letter => text.push(letter),
            }
        }
        let is_marked = MARKS
            .iter()
            .filter_map(|mark| before.trim_end().strip_suffix(mark))
            .any(|start| !start.ends_with(|c: char| c.is_alphanumeric() || c == '_'));
        found.push(Literal { file: file.to_owned(), text, is_marked });
        rest = letters.as_str();
    }
    found
}

fn literals(folder: &Path) -> Vec<Literal> {
    let paths: BTreeSet<PathBuf> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    let wanted = paths
        .iter()
        .filter(|path| !["tests", "language", "Cargo"].contains(&path.file_stem().unwrap().to_str().unwrap()));
    wanted.flat_map(|path| if path.is_dir() { literals(path) } else { literals_in(path) }).collect()
}

fn lesson_texts(Lesson { title, description, mut steps, .. }: Lesson) -> Vec<String> {
    [title, description]
        .into_iter()
        .chain(steps.iter_mut().flat_map(|step| step.texts_mut()).map(|text| text.clone()))
        .collect()
}

/// By file. Each stands in the first that uses it.
pub fn phrases() -> [(&'static str, Vec<String>); 5] {
    let all = ["src", "crates"].into_iter().flat_map(|folder| literals(Path::new(folder)));
    let marked: Vec<Literal> = all.filter(|literal| literal.is_marked).collect();
    let is_in = |file: &Path, name: &str| file.with_extension("").iter().any(|part| part == name);
    let texts = |wanted: &dyn Fn(&Path) -> bool| -> Vec<String> {
        marked.iter().filter(|literal| wanted(&literal.file)).map(|literal| literal.text.clone()).collect()
    };
    let owned = |texts: Vec<&str>| texts.into_iter().map(str::to_owned).collect::<Vec<_>>();
    let states = [Regime::Free, Regime::Congested, Regime::StopAndGo].map(Regime::name);
    let keys = Key::all()
        .chain(Key::of_feature(0, "at_km"))
        .chain(crate::scenario::LINK_FIELDS.iter().chain(crate::scenario::JUNCTION_FIELDS).copied())
        .flat_map(|key| [key.spec().label, key.spec().help]);
    let authors = MODELS.iter().map(|model| model.source.authors).filter(|authors| authors.contains(" and "));
    let models = MODELS.iter().flat_map(|model| [model.title, model.summary]).chain(authors);
    let presets = PRESETS
        .iter()
        .flat_map(|preset| [preset.topic.to_owned(), preset.title.to_owned(), preset.scenario().unwrap().description]);
    let mut files = [
        (
            "window",
            [texts(&|file| !is_in(file, "words") && !is_in(file, "model")), owned([&states, Pattern::NAMES].concat())]
                .concat(),
        ),
        ("models", [owned(keys.chain(models).collect()), texts(&|file| is_in(file, "model"))].concat()),
        ("messages", texts(&|file| is_in(file, "words"))),
        ("presets", presets.collect()),
        (
            "lessons",
            LESSONS.iter().flat_map(|lesson| lesson_texts(Lesson::built_in(lesson.0).unwrap().unwrap())).collect(),
        ),
    ];
    let mut seen = HashSet::from([String::new()]);
    files.iter_mut().for_each(|(_, texts)| texts.retain(|text| seen.insert(text.clone())));
    files
}

/// A phrase as a Fluent pattern, and the names of its values. The braces of a lesson are its own.
fn pattern<'a>(file: &str, english: &'a str) -> (String, Vec<&'a str>) {
    if file == "lessons" {
        let literal = |letter: char| if "{}".contains(letter) { format!("{{\"{letter}\"}}") } else { letter.into() };
        return (english.chars().map(literal).collect(), Vec::new());
    }
    let mut parts = english.split('{');
    let (mut pattern, mut names) = (parts.next().unwrap().to_owned(), Vec::new());
    for (value, rest) in parts.map(|part| part.split_once('}').unwrap()) {
        names.push(value.split(':').next().unwrap());
        pattern += &format!("{{ ${} }}{rest}", names[names.len() - 1]);
    }
    assert!(pattern.trim() == pattern && !pattern.contains('\n'), "{english:?} has space that Fluent would drop");
    (pattern, names)
}

/// Set `UPDATE_DOCS=1` to rewrite them.
#[test]
fn the_english_files_list_the_phrases_of_the_code() {
    for (name, texts) in phrases() {
        let messages: String =
            texts.iter().map(|text| format!("{} = {}\n", identifier(text), pattern(name, text).0)).collect();
        let (path, current) = (
            format!("assets/languages/en/{name}.ftl"),
            format!("### Made from the code, for translators. A change here changes nothing.\n\n{messages}"),
        );
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(&path, &current).unwrap();
        }
        assert!(
            std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n") == current,
            "{path} is out of date; run this test with UPDATE_DOCS=1"
        );
    }
}

#[test]
fn each_language_has_every_phrase_with_its_values_and_no_other() {
    let all: Vec<(&str, String)> =
        phrases().into_iter().flat_map(|(file, texts)| texts.into_iter().map(move |text| (file, text))).collect();
    let names = |file: &str| -> Vec<String> {
        let resource = FluentResource::try_new(file.to_owned()).unwrap_or_else(|(_, errors)| panic!("{errors:?}"));
        let messages = resource.entries().filter_map(|entry| match entry {
            fluent_syntax::ast::Entry::Message(message) => Some(message.id.name.to_owned()),
            _ => None,
        });
        messages.collect()
    };
    let of_language = names(include_str!("../../assets/languages/en/language.ftl"));
    let wanted: BTreeSet<String> = all.iter().map(|(_, text)| identifier(text)).chain(of_language).collect();
    assert!(all.len() > 1000 && TRANSLATIONS.iter().any(|translation| translation.0 == "de"));
    for (tag, files) in TRANSLATIONS {
        let present: BTreeSet<String> = files.iter().flat_map(|file| names(file)).collect();
        let (missing, unused): (Vec<_>, Vec<_>) =
            (wanted.difference(&present).collect(), present.difference(&wanted).collect());
        assert!(missing.is_empty() && unused.is_empty(), "{tag} lacks {missing:#?}, and has no use for {unused:#?}");
        let catalogue = Language::of_tag(tag).unwrap().catalogue().unwrap();
        for (file, english) in &all {
            let names = pattern(file, english).1;
            let values: FluentArgs<'_> = names.iter().map(|&name| (name, format!("<{name}>"))).collect();
            let text = catalogue
                .message(&identifier(english), Some(&values))
                .unwrap_or_else(|| panic!("{tag} has a value that {english:?} lacks"));
            assert!(
                names.iter().all(|name| text.contains(&format!("<{name}>"))),
                "{text:?} lacks a value of {english:?}"
            );
            let keys = english.split('`').skip(1).step_by(2).filter(|key| !key.contains('{'));
            assert!(keys.into_iter().all(|key| text.contains(key)), "{text:?} has translated a key");
        }
    }
}

#[test]
fn a_translated_lesson_keeps_its_formulas_and_its_students_numbers() {
    let formulas = |prose: Prose| -> BTreeSet<String> {
        let spans = prose.0.into_iter().flat_map(|block| block.spans);
        let source =
            |span: Span| if let Span::Formula { source, .. } = span { Some(source.replace("{,}", ".")) } else { None };
        spans.filter_map(source).collect()
    };
    for language in Language::all() {
        language.speak();
        for mut step in LESSONS.iter().flat_map(|lesson| Lesson::from_ron(lesson.1).unwrap().steps) {
            let (scenario, varied) =
                (step.scenario().unwrap(), Vec::from_iter(step.vary.keys().map(|key| format!("{{{key}}}"))));
            for text in step.texts_mut() {
                let [own, translated] = [text, tr(text)].map(|text| formulas(filled(text, &scenario).unwrap()));
                assert!(
                    own == translated && varied.iter().all(|key| text.contains(key) == tr(text).contains(key)),
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn no_words_of_the_window_go_unmarked() {
    const FOR_THE_TERMINAL: [&str; 6] =
        ["programs.rs", "launch.rs", "desktop.rs", "timing.rs", "workers.rs", "picture.rs"];
    const NOT_SHOWN: [&str; 3] = ["file dialog", "math italic", "jamlab --lesson"];
    let has_words = |text: &str| {
        let bare: String = text.split(['{', '}']).step_by(2).collect();
        let words: Vec<&str> =
            bare.split(' ').filter(|word| word.len() > 2 && word.chars().all(|c| c.is_ascii_alphabetic())).collect();
        words.len() > 1 || words.iter().any(|word| word.starts_with(char::is_uppercase))
    };
    let unmarked: Vec<String> = ["src/app", "crates/plot/src/chart", "crates/core/src/words"]
        .into_iter()
        .flat_map(|folder| literals(Path::new(folder)))
        .filter(|literal| !literal.is_marked && !FOR_THE_TERMINAL.iter().any(|file| literal.file.ends_with(file)))
        .map(|literal| literal.text)
        .filter(|text| has_words(text) && !NOT_SHOWN.contains(&&**text))
        .collect();
    assert!(unmarked.is_empty(), "{unmarked:#?}");
}

#[test]
fn german_has_its_comma_and_leaves_a_users_text_alone() {
    assert_eq!([typed_number("1,5"), typed_number("1.500"), typed_number("− 2")], [None, Some(1.5), Some(-2.0)]);
    assert_eq!(
        ["de_AT.UTF-8", "DE-ch", "en-GB", "fr"].map(|tag| Language::of_tag(tag).map(Language::tag)),
        [Some("de"), Some("de"), Some("en"), None]
    );
    Language::of_tag("de").unwrap().speak();
    for (typed, number) in [
        ("12,5", Some(12.5)),
        ("0.125", Some(0.125)),
        ("1.5", Some(1.5)),
        ("1.500", None),
        ("1.500,5", None),
        ("nan", None),
    ] {
        assert_eq!(typed_number(typed), number, "{typed}");
    }
    assert_eq!(say!("Speed error: {error:.1} km/h.", error = 2.349), "Tempofehler: 2,3 km/h.");
    assert_eq!(say!("Edit the link {name}", name = "1.5"), "Strecke 1.5 bearbeiten");
    assert_eq!(crate::words::mention(crate::road::Feature::Detector { at_km: 4.5 }.mention()), "Detektor bei 4,5 km");
    assert_eq!((tr("Gallery"), tr("My own road")), ("Galerie", "My own road"));
    assert_eq!(std::thread::spawn(|| tr("Gallery")).join().unwrap(), "Gallery");
}
