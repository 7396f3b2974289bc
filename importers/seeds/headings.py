"""Which columns of a table hold compounds' names, formulas, structures and classes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from apexgraph.importers.seeds.compounds import INCHIKEY, try_formula
from apexgraph.importers.seeds.evidence import program_behind
from apexgraph.importers.seeds.labels import are_labels
from apexgraph.importers.tables.columns import Columns, named_column
from apexgraph.importers.tables.formats import BY_A_PERSON, ClaimColumns, find
from apexgraph.importers.text.numbers import is_number
from apexgraph.importers.text.table import Table, column_key

# A list is all about compounds, so it may head their names with words that a feature table does not.
LIST_NAMES = (
    "common name|trivial name|preferred name|primary name|molecule name|molecule|analyte name|analyte|"
    "substance name|substance|standard name|precursor name|biochemical|biochemical name|RefMet name|"
    "LipidMolec|LipidIon|LipidID|compounds|metabolites|names|cpd name|cpd|chemical|standard|IUPAC name|"
    "systematic name|assignment|description|title|Substanz|Verbindung|nom|nombre"
)
_OTHER_NAME = re.compile(
    r"(?:putative|tentative|proposed|identified|confirmed|target)(?:compounds?|metabolites?|id\w*|annotation)"
    r"(?:name)?"
)
_FORMULA = re.compile(r"f[oó]rmul[ae]|formel|composition|^(?:mf|chemform|molform|elements)$")
_PLAIN_FORMULA = re.compile(
    r"(?:empirical|molecular|molec|mol|chemical|chem|sum|summen|neutral|elemental|element|brutto|gross|hill|"
    r"compound|molecule|parent|linear)*(?:formulas?|formulae|formel|composition|form)(?:hillnotation|neutral|m)?"
    r"|mf|formulebrute"
)
_ION_FORMULA = re.compile(r"(?<![a-z])ion|^ion|precursor|adduct")
_GUESSED = re.compile(r"sirius|predict|candidate|buddy|finder|alternativ|fragment|product|loss")
_CLASSES = (
    "compound class|chemical class|lipid class|class|ClassyFire class|Ontology|npclassifier_class|NPC class|"
    "main class|subclass|compound classes|superclass|npclassifier_superclass|super pathway"
)
_SAMPLED = 200


@dataclass(frozen=True)
class FoundColumns:
    """One group of columns that together say what compound a row is."""

    described: ClaimColumns
    name: int | None
    formula: int | None
    structures: tuple[int, ...] = ()
    inchikey: int | None = None
    classes: tuple[int, ...] = ()
    needs_name: bool = False  # its formulas have an unusual heading, so they count only beside a name
    ion_formula: bool = False
    listed: bool = False  # in a list of compounds, and not a feature table

    @property
    def taken(self) -> tuple[int | None, ...]:
        """The columns that it reads."""
        return self.name, self.formula, *self.structures, self.inchikey, *self.classes

    def roles(self, table: Table) -> dict[str, list[str]]:
        """The headings that were taken for each thing.

        Args:
            table: The table that the columns are of.
        """
        columns: dict[str, list[int | None]] = {
            "name": [self.name],
            "formula": [self.formula],
            "structure": [*self.structures, self.inchikey],
            "class": [*self.classes],
        }
        found = {role: [table.header[at] for at in ats if at is not None] for role, ats in columns.items()}
        return {role: headings for role, headings in found.items() if headings}


def claim_columns(
    table: Table,
    described: Sequence[ClaimColumns],
    given: Columns,
    id_column: int | None,
    *,
    listed: bool = False,
) -> list[FoundColumns]:
    """The groups of columns that hold names or formulas. Those that the user names are a person's.

    Args:
        table: A feature table or a list of compounds.
        described: Where its format keeps them.
        given: The headings that the user gave.
        id_column: The column of feature ids, which holds no names.
        listed: The table is a list of compounds.
    """
    if given.name or given.formula:
        recognised = claim_columns(table, described, Columns(), id_column, listed=listed)
        usual = recognised[0] if recognised else FoundColumns(BY_A_PERSON, None, None)
        name = named_column(table, given.name) if given.name else usual.name
        formula = named_column(table, given.formula) if given.formula else usual.formula
        return [_completed(table, FoundColumns(BY_A_PERSON, name, formula, listed=listed))]
    if list(described) == [BY_A_PERSON] and (program := program_behind(table)):
        own = [name for name in BY_A_PERSON.name.split("|") if not _among(name, program.name)]
        described = [program, replace(BY_A_PERSON, name="|".join(own), formula="")]
    groups = [
        FoundColumns(
            group, _name_column(table, group, id_column, listed), _filled(table, group.formula), listed=listed
        )
        for group in described
    ]
    # A formula column that several groups share goes with the one that has the names.
    named = {group.formula for group in groups if group.name is not None}
    unnamed = {group.formula: group for group in reversed(groups) if group.formula not in {None, *named}}
    kept = [group for group in groups if group.name is not None or group in unnamed.values()]
    completed = [_completed(table, group) for group in kept or groups[:1]]
    return [
        group
        for group in completed
        if kept or (group.formula is not None and not group.needs_name) or group.structures
    ]


def mostly(table: Table, column: int, holds: Callable[[str], object]) -> bool:
    """Whether a column has values, and four in five of the first pass a test.

    Args:
        table: The table.
        column: One of its columns.
        holds: The test of one cell.
    """
    present = list(filter(None, table.texts(column)))[:_SAMPLED]
    return bool(present) and sum(bool(holds(text)) for text in present) >= 0.8 * len(present)


def holds_numbers(table: Table, column: int) -> bool:
    """Whether most of a column's first values are numbers. A slip among them must not hide the column.

    Args:
        table: The table.
        column: One of its columns.
    """
    present = list(filter(None, table.texts(column)))[:_SAMPLED]
    return 2 * sum(is_number(text.removesuffix("min").strip(" sec")) for text in present) >= len(present) > 0


def is_formula(text: str) -> bool:
    """Whether a cell is an organic formula, and no code such as C18 or POS.

    Args:
        text: The cell.
    """
    formula = try_formula(text) if re.search(r"[\d₀-₉]", text) and len(text) < 80 else None
    return formula is not None and {"C", "H"} <= set(formula.unlabelled)


def _among(name: str, names: str) -> bool:
    return column_key(name) in map(column_key, names.split("|"))


def _filled(table: Table, names: str) -> int | None:
    columns = [at for name in names.split("|") if (at := table.find(name)) is not None]
    return next((at for at in columns if any(table.texts(at))), next(iter(columns), None))


def _name_column(table: Table, group: ClaimColumns, id_column: int | None, listed: bool) -> int | None:
    columns = [table.find(name) for name in group.name.split("|")]
    if listed and group == BY_A_PERSON:
        columns += [at for at, key in enumerate(table.keys) if _OTHER_NAME.fullmatch(key)]
        columns += [table.find(name) for name in LIST_NAMES.split("|")]
    filled = [
        at
        for at in columns
        if at is not None and at != id_column and (group.library_hit or any(table.texts(at)))
    ]
    real = (at for at in filled if group.library_hit or not are_labels(table.texts(at), counted=not listed))
    # In a list, labels are kept so that each row is reported as a placeholder.
    return next(real, filled[0] if listed and filled else None)


def _completed(table: Table, group: FoundColumns) -> FoundColumns:
    """With the columns of its structures and classes, and of formulas under another heading."""
    if not group.described.formula:  # a person's names beside a program's columns
        return group
    if group.described.name.count(":") and (prefix := group.described.name.partition(":")[0]):  # MZmine's
        drawn = [table.find(f"{prefix}:{kind}") for kind in ("isomeric_smiles", "smiles", "inchi")]
        structures = tuple(at for at in drawn if at is not None)
        return replace(group, structures=structures, inchikey=table.find(f"{prefix}:inchi_key"))
    free = [
        at
        for at, heading in enumerate(table.header)
        if at not in (group.name, group.formula)
        and not re.match(r"[a-z_]+:[a-z_]+$|datafile:", heading)
        and not _GUESSED.search(table.keys[at])
    ]
    # Only a list is searched by its values: a feature table may have thousands of columns.
    searched = [at for at in free if group.listed and not table.is_numeric(at)]
    keyed = [at for at in free if "inchi" in table.keys[at]] + searched
    inchikey = next((at for at in keyed if mostly(table, at, INCHIKEY.fullmatch)), None)
    smiles = [at for at in free if re.search("smile|^smi$|^structure$", table.keys[at])]
    inchis = [at for at in free if re.search("inchi(?!key|aux)", table.keys[at])]
    inchis += [at for at in searched if mostly(table, at, lambda text: "InChI=1" in text)]
    smiles.sort(key=lambda at: "isomeric" not in table.keys[at])
    structures = tuple(at for at in dict.fromkeys(smiles + inchis) if at != inchikey and any(table.texts(at)))
    classed = [at for name in _CLASSES.split("|") if (at := find(table, name)) is not None and at in free]
    classes = tuple(at for at in dict.fromkeys(classed) if any(table.texts(at)) and not table.is_numeric(at))
    group = replace(group, structures=structures, inchikey=inchikey, classes=classes)
    if group.formula is not None and any(table.texts(group.formula)):
        return group
    headed = [at for at in free if _FORMULA.search(table.keys[at])]
    others = [at for at in dict.fromkeys(headed + searched) if at not in group.taken]
    others.sort(key=lambda at: (not _PLAIN_FORMULA.fullmatch(table.keys[at]), _is_of_ions(table, at)))
    for at in others:
        plain = bool(_PLAIN_FORMULA.fullmatch(table.keys[at]))
        if (
            plain
            and any(table.texts(at))
            and not table.is_numeric(at)
            and "composition" not in table.keys[at]
        ) or (mostly(table, at, is_formula)):
            sure = plain or (group.listed and at in headed)
            return replace(group, formula=at, needs_name=not sure, ion_formula=_is_of_ions(table, at))
    return group


def _is_of_ions(table: Table, column: int) -> bool:
    return bool(_ION_FORMULA.search(table.header[column].lower()))
