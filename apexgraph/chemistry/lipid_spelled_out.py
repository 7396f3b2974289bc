"""Lipid names that spell out their chains, as spectral libraries do."""

import re

_TRIVIAL = (
    "acetyl 2:0 propionyl 3:0 butyryl 4:0 isobutyryl 4:0 valeryl 5:0 isovaleryl 5:0 lauroyl 12:0 "
    "myristoyl 14:0 myristoleoyl 14:1 palmitoyl 16:0 palmitoleoyl 16:1 stearoyl 18:0 oleoyl 18:1 "
    "elaidoyl 18:1 linoleoyl 18:2 linolenoyl 18:3 arachidoyl 20:0 arachidonoyl 20:4 behenoyl 22:0 "
    "erucoyl 22:1 lignoceroyl 24:0 nervonoyl 24:1"
)
_STEMS = (
    "but pent hex hept oct non dec undec dodec tridec tetradec pentadec hexadec heptadec octadec nonadec "
    "eicos heneicos docos tricos tetracos pentacos hexacos"
)
_CARBONS = {stem: carbons for carbons, stem in enumerate(_STEMS.split(), start=4)}
_DOUBLE_BONDS = {"an": 0, "en": 1, "adien": 2, "atrien": 3, "atetraen": 4, "apentaen": 5, "ahexaen": 6}
_SYSTEMATIC = re.compile(rf"({'|'.join(_CARBONS)})({'|'.join(_DOUBLE_BONDS)})?(oyl|yl)")
_ENDINGS = {
    "glycerophosphocholine": "PC",
    "glycerophosphoethanolamine": "PE",
    "glycerophosphoserine": "PS",
    "glycerophosphoglycerol": "PG",
    "glycerophosphoinositol": "PI",
    "glycerophosphate": "PA",
    "sphingenylphosphorylcholine": "SM",
    "sphingosine": "Cer",
    "carnitine": "CAR",
    "glycerol": "G",
}
_BASES = {
    "sphingosine": "SPB 18:1;O2",
    "sphinganine": "SPB 18:0;O2",
    "dihydrosphingosine": "SPB 18:0;O2",
    "phytosphingosine": "SPB 18:0;O3",
}
_NO_MEANING = {"sn", "rac", "l", "d", "dl", "o", "n", "r", "z", "e", "myo", "erythro"}


def shorthand_of(name: str) -> str | None:
    """Shorthand for a name such as 1-palmitoyl-2-oleoyl-sn-glycero-3-phosphocholine, or None."""
    plain = re.sub(r"-2-hydroxy(?=-sn)", "", name.split("|")[0].lower())
    text = "".join(word for word in re.findall("[a-z]+", plain) if word not in _NO_MEANING)
    if text in _BASES:
        return None if re.search(r"c\d", plain) else _BASES[text]
    ending = next((ending for ending in _ENDINGS if text.endswith(ending)), None)
    chains = _chains(text.removesuffix(ending)) if ending else None
    if not ending or not chains:
        return None
    head = _ENDINGS[ending]
    if head in ("SM", "Cer"):
        chains.insert(0, "d18:1")
    elif head == "G":
        head = "MDT"[min(len(chains), 3) - 1] + head
    elif head != "CAR" and len(chains) == 1:
        head = f"L{head}"
    return f"{head} {'_'.join(chains)}"


def _chains(text: str) -> list[str] | None:
    """The chains that make up the whole text."""
    if not text:
        return []
    words = _TRIVIAL.split()
    for prefix, times in (("", 1), ("di", 2), ("tri", 3)):
        if not text.startswith(prefix):
            continue
        rest = text.removeprefix(prefix)
        found = [pair for pair in zip(words[::2], words[1::2], strict=True) if rest.startswith(pair[0])]
        if match := _SYSTEMATIC.match(rest):
            link = "O-" if match[3] == "yl" else ""
            found.append((match[0], f"{link}{_CARBONS[match[1]]}:{_DOUBLE_BONDS.get(match[2], 0)}"))
        for word, chain in found:
            if (others := _chains(rest.removeprefix(word))) is not None:
                return [chain] * times + others
    return None
