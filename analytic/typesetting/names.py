"""The name of a symbol, or any text of a user's, in a form that plain pdflatex sets."""

import re
import unicodedata

from sympy.printing.latex import greek_letters_set, translate

_VARIANTS = {"ε": "varepsilon", "ϵ": "epsilon", "φ": "varphi", "ϕ": "phi", "ϑ": "vartheta"}
_VARIANTS |= {"ϰ": "varkappa", "ϖ": "varpi", "ϱ": "varrho", "ς": "varsigma", "ℓ": "ell"}
_VARIANTS |= {"ℏ": "hbar", "ħ": "hbar", "ℵ": "aleph", "∆": "Delta"}
_OTHERS = {"ϴ": r"\varTheta", "ϒ": r"\varUpsilon", "∞": r"\infty", "∂": r"\partial", "±": r"\pm"}
_OTHERS |= {"∇": r"\nabla", "†": r"\dagger", "∗": "*", "−": "-"}
_OTHERS |= {"ϝ": r"\mathrm{digamma}", "Ϝ": r"\mathrm{Digamma}"}
_ACCENTS = {"\u0300": "grave", "\u0301": "acute", "\u0302": "hat", "\u0303": "tilde"}
_ACCENTS |= {"\u0304": "bar", "\u0305": "bar", "\u0307": "dot", "\u0308": "ddot", "\u20d7": "vec"}
_FACES = {"BOLD": "boldsymbol", "SCRIPT": "mathcal", "DOUBLE-STRUCK": "mathbf", "ITALIC": ""}
_PRIMES = str.maketrans({"′": "'", "’": "'", "ʹ": "'", "″": "''", "‴": "'''", "⁗": "''''"})
_LOWERED = "₀-₎ₐ-ₓₕ-ₜᵢ-ᵪⱼ"
_RAISED = "⁰¹²³⁴-ⁿⁱᵃᵇᶜᵈᵉᶠᵍʰʲᵏˡᵐᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴬᴮᴰᴱᴳ-ᴺᴼᴾᴿᵀᵁᵂᵝ-ᵡᶿ"

_SCRIPT = re.compile(
    rf"(__|[_^])(\{{[^{{}}\\]+\}}|[*+±†∞∗-](?!\w)|(?:[^\W_{_LOWERED}{_RAISED}]|[\u0300-\u0308])+)"
    rf"|([{_LOWERED}]+)|([{_RAISED}]+|[*†∗](?!\w))|('+)"
)
#: A stem with its scripts. Digits that end it are a subscript, as in SymPy.
_PART = re.compile(rf"(.+?)((?<=[^\W\d])[0-9]+)?((?:{_SCRIPT.pattern})+|\Z)", re.S)

_GREEK = "|".join(sorted(greek_letters_set - {"omicron"} | set(_VARIANTS.values()) - {"varkappa"}))
_GREEK += "|Gamma|Theta|Lambda|Xi|Pi|Sigma|Upsilon|Phi|Psi|Omega"
_TEX = rf"(?:[A-Za-z0-9*]|\\(?:{_GREEK})|\{{(?:[A-Za-z0-9*+, -]|\\(?:{_GREEK})\b)+\}})"
#: Names that are a letter with scripts in LaTeX already.
_TEX_NAME = re.compile(
    rf"(?:[A-Za-z]|\\(?:{_GREEK}))(?:'+(?:_{_TEX})?|_{_TEX}(?:\^{_TEX}|'+)?|\^{_TEX}(?:_{_TEX})?)?"
).fullmatch
_SPECIAL = {
    **{mark: "\\" + mark for mark in "_%$#&{}"},
    **{mark: "{" + mark + "}" for mark in "[]-`'"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
}


def escaped(character: str) -> str:
    """One character of a user's text."""
    base, *marks = list(unicodedata.normalize("NFD", character))
    accented = ord(character) < 0x100 and base.isascii() and marks
    if accented or (character.isascii() and character.isprintable()):
        return _SPECIAL.get(character, character)
    return f"U+{ord(character):04X}"


def letter(character: str) -> str:
    r"""A character beyond ASCII as mathematics, or "" if it has no such form.

    >>> letter("Λ"), letter("ϕ"), letter("𝐱"), letter("é")
    ('\\Lambda', '\\phi', '\\boldsymbol{x}', '')
    """
    if character in _VARIANTS or character in _OTHERS:
        return _OTHERS.get(character) or translate(_VARIANTS[character])
    words = unicodedata.name(character, "")
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", words):
        word = greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
        return translate(word) if word.lower() in {*greek_letters_set, "lamda"} else ""
    kind, _, code = unicodedata.decomposition(character).rpartition(" ")
    if kind == "<font>" and (face := next((f for f in _FACES if f in words), None)):
        inner = letter(base := chr(int(code, 16))) or base * base.isascii()
        return rf"\{_FACES[face]}{{{inner}}}" if _FACES[face] and inner else inner
    base, *marks = list(unicodedata.normalize("NFKD", character))  # as for µ and ά
    inner = letter(base) if base != character and set(marks) <= set(_ACCENTS) else ""
    return inner and _accented(inner, marks)


def _accented(latex: str, marks: list[str]) -> str:
    for mark in marks:
        latex = rf"\{_ACCENTS[mark]}{{{latex}}}"
    return latex


def _letters(text: str) -> str:
    """A stem or a script. Whatever is no mathematics stays text."""
    found: list[str] = []
    for run in re.findall(r"[ -~À-ÿ]+|.", text, re.S):
        if run in _ACCENTS and found:
            found[-1] = _accented(found[-1], [run])
        elif re.fullmatch(r"[A-Za-z0-9,*+=()-]+", run):
            found.append(translate(run) if run.isalpha() else run)
        else:
            known = len(run) == 1 and letter(run)
            found.append(known or rf"\text{{{''.join(map(escaped, run))}}}")
    return " ".join(found)


def _with_scripts(part: re.Match[str]) -> str:
    below, above, primes = [part[2]] if part[2] else [], list[str](), ""
    for mark, script, lowered, raised, prime in _SCRIPT.findall(part[3]):
        primes += prime
        if text := script.strip("{}") or unicodedata.normalize("NFKC", lowered + raised):
            (below if lowered or mark == "_" else above).append(_letters(text))
    low, high = (f"{m}{{{' '.join(s)}}}" * bool(s) for m, s in (("_", below), ("^", above)))
    return _letters(part[1]) + low + primes + high


def mathematics(name: str) -> str:
    r"""The name of a symbol or a function. One that might be a command is set as text.

    >>> print(*map(mathematics, ["λ1", "k₁′", "Δt", "σ²_max", r"\alpha_i", "50%"]))
    \lambda_{1} k_{1}' \Delta t \sigma_{max}^{2} \alpha_i \text{50\%}
    """
    if _TEX_NAME(name):
        return name
    parts = list(_PART.finditer(name.translate(_PRIMES)))
    if name.isascii() and not (len(parts) == 1 and re.fullmatch("[A-Za-z]+", parts[0][1])):
        return rf"\text{{{''.join(map(escaped, name))}}}"
    return " ".join(map(_with_scripts, parts))
