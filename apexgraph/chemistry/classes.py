"""A compound's class, read from its structure. The first rule that fits gives it."""

from functools import cache, lru_cache

from apexgraph.chemistry.formula import parse_formula
from apexgraph.chemistry.structures import molecule_of, pattern

_CHAIN = "~[C;R0;D2]" * 5
_ACYL = f"C(=O){_CHAIN}"
_GLYCERO = "[CH2]([OX2])[CH;R0]([OX2])[CH2]O"
_PYRANOSE = "[C;$(C[O,N,S;R0]),$(C(@O)(@C)c)]1OCC([O,N])C([O,N])C1"
_FURANOSE = "C1OC(CO)C(O)C1"
_PURINE = "n1cnc2cncnc12"
_RESIDUE = "[NX3][CX4;H1,H2]C(=O)"
_STEROID = "[#6]1~[#6]~[#6]~[#6]2~[#6](~[#6]1)~[#6]~[#6]~[#6]1~[#6]2~[#6]~C[CX4]2~C~C~C~C12"
_GEM_DIMETHYL_DECALIN = "[CH3]C1([CH3,$(C[OX2]),$(C=O)])C~C~CC2([CH3])C1~C~CC1([CH3])C2~C~C~C~C1"
_FLAVAN = "[#8]1~[#6](-c3ccccc3)~[#6]~[#6]~c2ccccc12"

# A class; the atoms and the rings that it needs at least, which spares most searches; and its substructure.
_RULES = (
    ("Siloxanes", "Si2O", 0, "[Si]O[Si]"),
    ("Polyfluoroalkyl compounds", "F7", 0, "FC(F)C(F)(F)C(F)F"),
    ("Polyglycols", "C6O4", 0, "O[CX4;R0][CX4;R0]O[CX4;R0][CX4;R0]O[CX4;R0][CX4;R0]O"),
    ("Phthalates", "C9O4", 1, "[#6]OC(=O)c1[cH][cH][cH][cH]c1C(=O)O"),
    ("Acyl-CoAs", "C21N7P3S", 3, "C(=O)SCCNC(=O)CCNC(=O)"),
    ("Acylcarnitines", "C8NO4", 0, "C(=O)OC(CC(=O)O)C[N+]([CH3])([CH3])[CH3]"),
    ("Glycerophosphocholines", "C8NPO6", 0, f"{_GLYCERO}P(=O)OCC[N+]([CH3])([CH3])[CH3]"),
    ("Glycerophosphoethanolamines", "C5NPO6", 0, f"{_GLYCERO}P(=O)O[CH2][CH2]N"),
    ("Glycerophospholipids", "C10PO6", 0, f"{_GLYCERO}P"),
    ("Sphingolipids", "C14NO2", 0, f"O[CH2][CH]([NX3])[C;R0](~O)~[C;R0]{_CHAIN}"),
    ("Glycerolipids", "C10O4", 0, f"{_GLYCERO}{_ACYL}"),
    ("Glycerolipids", "C10O4", 0, f"O[CH2][CH]([CH2]O)O{_ACYL}"),
    ("Nucleotides", "C9N2PO6", 2, "nC1OC(COP)CC1"),
    ("Purine nucleosides", "C10N4O2", 3, f"C3(OC(C)CC3){_PURINE}"),
    ("Pyrimidine nucleosides", "C9N2O3", 2, "C3(OC(C)CC3)[$(n1cncc[c]1),$(c1cncnc1)]"),
    ("Glucosinolates", "C7NS2O9", 1, "SC=NOS(=O)=O"),
    ("Beta-lactams", "C5NO", 2, "O=C1CC2N1CC~[*]2"),
    ("Beta-lactams", "C6NOS", 2, "O=C1CC2N1C=CCS2"),
    ("Triterpenoids", "C27", 4, _GEM_DIMETHYL_DECALIN),
    ("Triterpenoids", "C29", 4, "[CH3]C1([CH3])C~C~CC2(C)C1~C~C~C1~C2~C~CC2([CH3])C1([CH3])CCC2"),
    ("Bile acids", "C24O2", 4, "[CH3]C12CCC3C4(C)CCCCC4CCC3C1CCC2[CH]([CH3])[CH2][CH2]C(=O)[O,N]"),
    ("Steroids", "C17", 4, _STEROID),
    ("Carotenoids", "C30", 0, "C=CC([CH3])=CC=CC=C([CH3])C=C"),
    (
        "Tetrapyrroles",
        "C20N4",
        4,
        "[#7]1~[#6]~[#6]~[#6]~[#6]1~[#6]~[#6]1~[#6]~[#6]~[#6](~[#7]1)~[#6]~[#6;r5]~[#7]",
    ),
    ("Flavonoids", "C15O", 3, _FLAVAN),
    ("Isoflavonoids", "C15O", 3, "[#8]1~[#6]~[#6](-c3ccccc3)~[#6]~c2ccccc12"),
    ("Chalcones", "C15O2", 2, "Oc1ccccc1C(=O)[C;R0;D2]~[C;R0;D2]c1ccccc1"),
    ("Coumarins", "C9O2", 2, "O=c1ccc2ccccc2o1"),
    ("Xanthones", "C13O2", 3, "O=c1c2ccccc2oc2ccccc12"),
    ("Anthraquinones", "C14O2", 3, "O=C1c2ccccc2C(=O)c2ccccc12"),
    ("Chromones", "C9O2", 2, "O=[#6]1~[#6]~[#6]~[#8]~c2ccccc12"),
    ("Lignans", "C18O4", 2, "Oc1ccc(cc1)[#6]~[#6](~[#6])~[#6](~[#6])~[#6]c1ccc(O)cc1"),
    ("Stilbenes", "C14O", 2, "c1ccccc1[CH]=[CH]c1ccccc1"),
    ("Peptides", "C4N2O3", 0, f"{_RESIDUE}{_RESIDUE}[O,N]"),
    ("Peptides", "C6N2O5", 0, f"OC(=O)[CH](N)CCC(=O){_RESIDUE}O"),
    ("Pterins and flavins", "C6N4", 2, "[#7]1~[#6]~[#7]~[#6]~[#6]2~[#7]~[#6]~[#6]~[#7]~[#6]12"),
    ("Purines", "C5N4", 2, _PURINE),
    ("Benzodiazepines", "C15N2", 3, "[#7]1~[#6]CN=C(c)c2ccccc12"),
    ("Phenothiazines", "C12NS", 3, "S1c2ccccc2Nc2ccccc12"),
    ("Morphinans", "C16N", 4, "c1cccc2c1C13CCNC(C2)C1~C~C~C~C3"),
    ("Tropanes", "C8N", 2, "C1CC2CCC(C1)N2"),
    ("Sulfonamides", "NSO2", 0, "[#6]S(=O)(=O)[NX3]"),
    ("Organophosphates", "C2PO", 0, "[#6][O,S]P(=[O,S])([O,S][#6])[!$([OH]);!$([O-])]"),
    ("Triazines", "C3N3", 1, "c1ncncn1"),
    ("Hydroxycinnamic acids and derivatives", "C9O2", 1, "Oc1ccc(cc1)[CH]=[CH]C(=O)[O,N]"),
    ("Fatty amides", "C10NO", 0, f"[NX3]{_ACYL}~[C;R0]~[C;R0]"),
    (
        "Amino acids and derivatives",
        "C2NO2",
        0,
        "[N;!$(N=*)][CX4;H1,H2][C;R0](=O)[OH,O-,$(O[CH3]),$(O[CH2][CH3])]",
    ),
    ("Indoles and indole alkaloids", "C8N", 2, "[#7]1~[#6]~[#6]~c2ccccc12"),
    ("Isoquinolines", "C9N", 2, "[#6]1~[#7]~[#6]~[#6]~c2ccccc12"),
    ("Quinolines", "C9N", 2, "n1cccc2ccccc12"),
    ("Benzimidazoles and benzazoles", "C6N", 2, "n1[c,n][n,s,o]c2ccccc12"),
    ("Phenolic glycosides", "C11O5", 2, f"c[OX2]{_PYRANOSE}"),
    ("Amino sugars", "C6NO4", 1, "C1([O,N])OCC(O)C(O)C1N"),
    ("Carbohydrates and glycosides", "C5O4", 1, _PYRANOSE),
    ("Carbohydrates and glycosides", "C5O4", 1, _FURANOSE),
    ("Sugar alcohols and acids", "C4O4", 0, "[OH][CX4][CX4]([OH])[CX4]([OH])C~O"),
    ("Macrolides", "C12O2", 1, "O=[C;r{12-}]@O"),
    ("Triazoles", "C2N3", 1, "[$(n1ncnc1),$(n1nncc1)]"),
    ("Imidazoles", "C3N2", 1, "n1cncc1"),
    ("Pyrimidines", "C4N2", 1, "n1cnccc1"),
    ("Pyridines", "C5N", 1, "n1ccccc1"),
    ("Phenylureas", "C7N2O", 1, "c[NH][C;R0](=O)N"),
    ("Carbamates", "C2NO2", 0, "[#6,#7]O[C;R0](=O)N"),
    ("Piperazines", "C4N2", 1, "N1CCNCC1"),
    ("Piperidines and pyrrolidines", "C4N", 1, "[$(N1CCCCC1),$(N1CCCC1)]"),
    ("Phenethylamines", "C8N", 1, "c1ccccc1[CX4;R0][CX4;R0][NX3;!$(NC=O)]"),
    ("Anilides", "C7NO", 1, "c1ccccc1N[C;R0]=O"),
    ("Prostanoids", "C18O3", 1, "O~C1C~C~C(C~C~CCCCCC)C1CC~CCC"),
    ("Fatty acids and esters", "C7O2", 0, f"[OX2]{_ACYL}"),
    ("Benzoic acids and derivatives", "C7O", 1, "c1ccccc1[C;R0](=O)[O,N]"),
    ("Phenols and their ethers", "C6O", 1, "c1ccccc1[OX2]"),
    ("Polycyclic aromatics", "C10", 2, "c1ccc2ccccc2c1"),
    ("Anilines", "C6N", 1, "c1ccccc1[NX3;!$(N~O)]"),
    ("Other benzenoids", "C6", 1, "c1ccccc1"),
    ("Quaternary ammonium compounds", "C4N", 0, "[NX4+;H0;!$(N~O)]"),
    ("Amino acids and derivatives", "C3NO2", 0, "[OH]C(=O)C[$(CN),$(CCN),$(CCCN),$(CCCCN)]"),
    ("Polyamines", "C3N2", 0, "[NX3;R0][CH2][CH2][CH2;$(C[NX3]),$(C[CH2][NX3]),$(C[CH2][CH2][NX3])]"),
)
_TERPENOIDS = {10: "Monoterpenoids", 15: "Sesquiterpenoids", 20: "Diterpenoids", 30: "Triterpenoids"}
_BRANCH = "[$([CH3][#6;D3,D4;!$(C=O)]),$([CH2]=[C;D3])]"
_LAST_RULES = (
    ("Carboxylic acids", "C(=O)[OH]"),
    ("Amides", "C(=O)[NX3]"),
    ("Amines", "[CX4][NX3;!$(N~[!#6])]"),
    ("Esters and lactones", "C(=O)O[#6]"),
)


@lru_cache(maxsize=65536)
def class_of(smiles: str, formula: str) -> str | None:
    """A broad class such as `Flavonoids` or `Acylcarnitines`, or None where no rule fits.

    Args:
        smiles: A valid SMILES.
        formula: The formula of that structure.
    """
    molecule, counts = molecule_of(smiles), dict(parse_formula(formula))
    rings = molecule.GetRingInfo().NumRings()
    for name, needs, fewest_rings, smarts in _rules():
        possible = rings >= fewest_rings and all(counts.get(element, 0) >= n for element, n in needs)
        if possible and molecule.HasSubstructMatch(pattern(smarts)):
            return name
    # Each isoprene unit leaves a branch, unless it was oxidised.
    terpenoid = set(counts) <= set("CHO") and _TERPENOIDS.get(counts.get("C", 0))
    if terpenoid and len(molecule.GetSubstructMatches(pattern(_BRANCH))) >= max(counts["C"] // 5 - 1, 2):
        return terpenoid
    return next((name for name, smarts in _LAST_RULES if molecule.HasSubstructMatch(pattern(smarts))), None)


@lru_cache(maxsize=16384)
def chain_doubts(smiles: str) -> int:
    """How many things a spectrum leaves open of a lipid's chains: their lengths, and their double bonds.

    Args:
        smiles: A valid SMILES.
    """
    molecule = molecule_of(smiles)
    chains = len(molecule.GetSubstructMatches(pattern(f"[CH3]{_CHAIN}~[C;R0;D2]")))
    unsaturated = chains > 0 and molecule.HasSubstructMatch(pattern("[CH2;R0][CH;R0]=[CH][CH2,$([CH]=C)]"))
    return int(chains > 1) + int(unsaturated)


@cache
def _rules() -> list[tuple[str, list[tuple[str, int]], int, str]]:
    return [
        (name, list(parse_formula(atoms).items()), rings, smarts) for name, atoms, rings, smarts in _RULES
    ]
