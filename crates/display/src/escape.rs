//! Keeps any text from being read as Markdown or LaTeX.

use crate::text::printable;

/// For text within one line or table cell.
pub fn markdown(text: &str) -> String {
    let mut escaped = String::new();
    for c in printable(text) {
        if r"\`*_[]<>|&~$#".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

/// The letters that name parameters, each followed by its command in LaTeX.
const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda \
                     μmu νnu ξxi πpi ρrho σsigma τtau υupsilon φphi χchi ψpsi ωomega ΓGamma ΔDelta \
                     ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega";

/// For text mode, under any font encoding.
pub fn latex(text: &str) -> String {
    let mut escaped = String::new();
    for c in printable(text) {
        match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => escaped.extend(['\\', c]),
            // At the start of a row, these would be arguments of the `\\` before them.
            '[' | ']' | '*' => escaped.extend(['{', c, '}']),
            '\\' => escaped += r"\textbackslash{}",
            '~' => escaped += r"\textasciitilde{}",
            '^' => escaped += r"\textasciicircum{}",
            '<' => escaped += r"\textless{}",
            '>' => escaped += r"\textgreater{}",
            '|' => escaped += r"\textbar{}",
            '±' => escaped += r"$\pm$",
            '−' => escaped += "$-$",
            '×' => escaped += r"$\times$",
            '≤' => escaped += r"$\le$",
            '≥' => escaped += r"$\ge$",
            '†' => escaped += r"\dag{}",
            '‡' => escaped += r"\ddag{}",
            '–' => escaped += "--",
            _ => match GREEK.split(' ').find_map(|entry| entry.strip_prefix(c)) {
                Some(name) => escaped += &format!(r"$\{name}$"),
                None => escaped.push(c),
            },
        }
    }
    escaped
}
