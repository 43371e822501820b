//! The order of imports that `docs/architecture.md` describes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

const LAYERS: &str = "units language page executor numerics key fault formula prose job bytes model road scenario solver sim analysis views lesson share opening \
                      words api chart export view homework disk app/state app/widgets app/scene app/views app/shell cli";

/// Each module's path, such as `app/state/undo`, with its code before the tests.
fn modules(folder: &Path, found: &mut BTreeMap<String, String>) {
    for path in std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.file_stem().unwrap() != "tests")
    {
        if path.is_dir() {
            modules(&path, found);
            continue;
        }
        let name = path.with_extension("").to_str().unwrap().replace('\\', "/");
        let name = name.split_once("src/").unwrap().1.to_owned();
        let text = std::fs::read_to_string(&path).unwrap();
        found.insert(name, text.split("mod tests {").next().unwrap().to_owned());
    }
}

fn all_modules() -> BTreeMap<String, String> {
    let mut found = BTreeMap::new();
    ["src", "crates/core/src", "crates/plot/src"].into_iter().for_each(|folder| modules(Path::new(folder), &mut found));
    found
}

/// The paths that a module names through `crate::` or `super::`.
fn imports(module: &str, code: &str) -> BTreeSet<String> {
    let (mut paths, parent) = (BTreeSet::new(), Path::new(module).parent().unwrap().to_str().unwrap());
    for (start, base) in [("crate::", String::new()), ("super::", format!("{parent}/"))] {
        for rest in code.split(start).skip(1) {
            let (path, rest) = rest.split_at(rest.find(|c: char| !c.is_alphanumeric() && !"_:".contains(c)).unwrap());
            let names = rest.strip_prefix('{').map_or("", |list| list.split('}').next().unwrap());
            paths.extend(names.split(',').map(|name| format!("{base}{path}{}/", name.trim()).replace("::", "/")));
        }
    }
    paths
}

fn graph() -> BTreeMap<String, BTreeSet<String>> {
    all_modules().iter().map(|(module, code)| (format!("{module}/"), imports(module, code))).collect()
}

#[test]
fn imports_run_one_way() {
    let layer = |path: &str| LAYERS.split(' ').position(|layer| path.starts_with(&format!("{layer}/")));
    let mut wrong = Vec::new();
    for (module, paths) in graph() {
        assert!(
            layer(&module).is_some() || ["lib/", "main/", "benchmarks/", "app/mod/"].contains(&&*module),
            "{module} has no layer"
        );
        let is_wrong = |path: &&String| {
            layer(&module).is_some_and(|own| layer(path) > Some(own))
                || (module.starts_with("app/widgets") && path.starts_with("app/state"))
        };
        wrong.extend(paths.iter().filter(is_wrong).map(|path| format!("{module} uses {path}")));
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn no_files_of_the_window_import_in_a_circle() {
    let mut left = graph();
    left.retain(|module, _| module.starts_with("app/"));
    assert!(left["app/shell/window/"].contains("app/shell/toolbar/"));
    while let Some(leaf) = left
        .iter()
        .find(|(_, paths)| !paths.iter().any(|path| left.keys().any(|module| path.starts_with(module))))
        .map(|(module, _)| module.clone())
    {
        left.remove(&leaf);
    }
    assert!(left.is_empty(), "{:#?}", left.keys());
}

/// The standard library takes these from the system, whose last digits differ. A jam magnifies them.
#[test]
fn a_run_uses_the_same_elementary_functions_on_every_system() {
    let mut found = all_modules();
    modules(Path::new("crates/data/src"), &mut found);
    let runs =
        ["model/", "road/", "scenario/", "solver/", "sim/", "analysis/fit", "analysis/replay/", "numerics/evolution"];
    found.retain(|module, _| runs.iter().any(|start| module.starts_with(start)));
    assert!(found.len() > 80);
    for name in
        "exp exp2 exp_m1 ln ln_1p log2 log10 powf cbrt hypot sin cos tan sin_cos atan atan2 sinh cosh tanh".split(' ')
    {
        let users: Vec<_> =
            found.iter().filter(|(_, code)| code.contains(&format!(".{name}("))).map(|user| user.0).collect();
        assert!(users.is_empty(), "{users:?} must take `{name}` from libm");
    }
}
