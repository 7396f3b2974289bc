"""APEX as its authors' script does it (Salzer et al. 2023)."""

from collections.abc import Iterator, Mapping

from apexgraph.annotation.propagation.network import Network, in_batches
from apexgraph.annotation.propagation.proposals import Pair, Proposal, by_change, by_mz_step, molecular_change
from apexgraph.annotation.propagation.settings import Settings
from apexgraph.graph.steps import Run
from apexgraph.models import Floats

_LAYERS_OF_A_FURTHER_HOP = 3


class Published:
    def __init__(self, run: Run, mz: Floats, settings: Settings, seeds: Mapping[int, Proposal]) -> None:
        self._run, self._mz, self._settings = run, mz, settings
        self._network = Network(run, seeds)

    def hop(self, hop: int, parents: Mapping[int, Proposal], taken: set[int]) -> list[Proposal]:
        """The annotations that these parents give to the features not `taken`."""
        least_layers = 1 if hop == 1 else _LAYERS_OF_A_FURTHER_HOP
        pairs = self._network.neighbours(parents, least_layers, self._settings.losses)
        proposals = [
            each
            for pair in pairs
            if pair.neighbour not in taken
            for each in self._propose(parents[pair.parent], pair)
        ]
        return [chosen for batch in in_batches(proposals) for chosen in self._choose(batch)]

    def _propose(self, parent: Proposal, pair: Pair) -> list[Proposal]:
        mz = float(self._mz[pair.neighbour])
        mz_step = mz - float(self._mz[pair.parent])
        proposals = [
            proposal
            for label in pair.transformations
            if (change := molecular_change(label, mz_step < 0, parent.start.ion)) is not None
            and (proposal := by_change(parent, pair, mz, mz_step, change, label))
        ]
        # Where no transformation is possible, the pair keeps only its other layers.
        return proposals or ([by_mz_step(parent, pair, mz_step)] if pair.spectral or pair.homologous else [])

    def _choose(self, proposals: list[Proposal]) -> Iterator[Proposal]:
        rows = [
            {
                "row": row,
                "feature": str(each.position),
                "seed": each.start.seed.position,
                "formula": each.formula_text,
                "name": each.name,
                "layers": each.layers(),
                "mz_step": each.mz_step,
                "error_ppm": each.error_ppm,
            }
            for row, each in enumerate(proposals)
        ]
        features = self._network.contexts(proposals)
        for chosen in self._run.read("propagate/choose_published", proposals=rows, features=features):
            proposal = proposals[chosen["row"]]
            proposal.spreads, proposal.properties = chosen["spreads"], chosen["properties"]
            proposal.name = proposal.properties["name"]  # a rejected one is not handed on
            yield proposal
