//! A name as it is typed on any keyboard, and as it is printed.

const GREEK: [(&str, char); 31] = [
    ("alpha", 'α'),
    ("beta", 'β'),
    ("gamma", 'γ'),
    ("delta", 'δ'),
    ("epsilon", 'ε'),
    ("zeta", 'ζ'),
    ("eta", 'η'),
    ("theta", 'θ'),
    ("kappa", 'κ'),
    ("lambda", 'λ'),
    ("mu", 'μ'),
    ("mu", 'µ'),
    ("nu", 'ν'),
    ("xi", 'ξ'),
    ("pi", 'π'),
    ("rho", 'ρ'),
    ("rho", 'ϱ'),
    ("sigma", 'σ'),
    ("tau", 'τ'),
    ("phi", 'φ'),
    ("chi", 'χ'),
    ("psi", 'ψ'),
    ("omega", 'ω'),
    ("Gamma", 'Γ'),
    ("Delta", 'Δ'),
    ("Theta", 'Θ'),
    ("Lambda", 'Λ'),
    ("Sigma", 'Σ'),
    ("Phi", 'Φ'),
    ("Psi", 'Ψ'),
    ("Omega", 'Ω'),
];
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉ₑₐₘₙₓₜᵥ";
const ON_THE_LINE: &str = "0123456789eamnxtv";

fn on_the_line(letter: char) -> Option<char> {
    SUBSCRIPTS.chars().zip(ON_THE_LINE.chars()).find(|pair| pair.0 == letter).map(|pair| pair.1)
}

/// Whether `letter` can stand in a name after its first.
pub(super) fn continues_name(letter: char) -> bool {
    (letter.is_alphanumeric() && !"²³".contains(letter)) || "_′∗".contains(letter)
}

/// `rho_c` for `ρ_c`, and `Theta0` for `Θ₀`.
pub fn plain_name(name: &str) -> String {
    let plain = |letter: char| match GREEK.iter().find(|greek| greek.1 == letter) {
        Some((spelling, _)) => (*spelling).to_owned(),
        None => on_the_line(letter).unwrap_or(letter).to_string(),
    };
    name.replace("ₓₓ", "_xx").replace('ₓ', "_x").chars().map(plain).collect()
}

/// The pieces of a name in print, each with whether it is an index: ρ and the index c for `rho_c`.
pub fn shown_name(name: &str) -> Vec<(char, bool)> {
    let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let (stem, index) = name.split_once('_').unwrap_or((stem, &name[stem.len()..]));
    let letters =
        |part: &str| GREEK.iter().find(|greek| greek.0 == part).map_or(part.to_owned(), |greek| greek.1.into());
    let placed = |letter: char| on_the_line(letter).map_or((letter, false), |lowered| (lowered, true));
    letters(stem)
        .replace('∗', "*")
        .chars()
        .map(placed)
        .chain(letters(index).chars().map(|letter| (letter, true)))
        .collect()
}

/// The plain names in a text, outside its units. It need not be a whole formula.
pub fn names_in(text: &str) -> impl Iterator<Item = String> {
    let words = text.split(['[', ']']).step_by(2).flat_map(|part| part.split(|letter| !continues_name(letter)));
    words.filter(|word| word.starts_with(char::is_alphabetic)).map(plain_name)
}
