"""The settings of identification. None of these is fitted: the weights are in data/models/."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    """What is weighed, and what is said.

    Attributes:
        rounds: How often the features hear their neighbours and rivals.
        min_formula_confidence: A formula less likely than this gets no structures.
        min_prior: A structure is fragmented only if its formula and fame give it this chance.
        structures_per_formula: The most that are fragmented.
        neighbours: How many similar spectra a feature listens to, and as many seeds again.
        min_similarity: The least spectral similarity of a neighbour.
        coelution_s: Different adducts this close in time may be one compound, and do not compete for a name.
        echo: The fame that a structure keeps where another peak has taken it.
        echo_is_same: The chance that such a second peak has the same skeleton, as a split peak has.
        minor_peak_weight: How far a formula's weaker peaks yield its structures to its strongest.
        without_fragments: The highest confidence of a feature that has no fragments to judge by.
        per_chain_doubt: What remains of a lipid's confidence for each thing that a spectrum cannot show.
        in_source_doubt: What remains of it where the ion may be a fragment of a co-eluting compound.
        newly_known_odds: What a formula gains from a loaded list, if the built-in library lacks it.
        most_listed_odds: The most that it gains besides, from the list's being short.
        kept: How many candidates of a feature are stored.
        min_candidate: The least confidence of a stored candidate.
        min_identity: The least confidence at which the best structure is given as the identity.
        min_class: The least confidence at which a class is given without a structure.
    """

    rounds: int = 4
    min_formula_confidence: float = 0.005
    min_prior: float = 0.002
    structures_per_formula: int = 20
    neighbours: int = 4
    min_similarity: float = 0.25
    coelution_s: float = 6.0
    echo: float = 0.1
    echo_is_same: float = 0.3
    minor_peak_weight: float = 0.5
    without_fragments: float = 0.45
    per_chain_doubt: float = 0.6
    in_source_doubt: float = 0.4
    newly_known_odds: float = 3.0
    most_listed_odds: float = 10.0
    kept: int = 5
    min_candidate: float = 0.01
    min_identity: float = 0.1
    min_class: float = 0.5
