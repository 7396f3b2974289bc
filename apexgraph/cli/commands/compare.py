"""`compare` and `network correlation`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

import typer
import typer.core

from apexgraph.cli.app import app, network_app
from apexgraph.cli.options import OutFile, Study
from apexgraph.cli.output import emit_table, say
from apexgraph.statistics.settings import ComparisonSettings, CorrelationSettings

_MaxRsd = Annotated[
    float, typer.Option(help="Use features whose RSD in the QCs is under this (%); inf for all.")
]


class _SeveralGroups(typer.core.TyperCommand):
    """Reads `--groups A B C`. The parser itself knows only options of a fixed length."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        spelt, taken = [], None
        for word in args:
            # The first two are groups whatever they look like, so that one may be named -Fe.
            if taken is not None and (taken < 2 or not word.startswith("--")):
                spelt.append(f"--groups={word}")
                taken += 1
            else:
                taken = 0 if word == "--groups" else 1 if word.startswith("--groups=") else None
                spelt += [] if word == "--groups" else [word]
        return super().parse_args(ctx, spelt)


@app.command(cls=_SeveralGroups)
def compare(
    study: Study,
    groups: Annotated[
        list[str],
        typer.Option(metavar="A B [C...]", help="Two groups or more. Of two, fold changes are A over B."),
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the table and the plots here.")
    ] = None,
    normalise: Annotated[
        Literal["pqn", "standards", "none"] | None,
        typer.Option(
            "--normalise",
            "--normalize",
            help="Default: standards if any are given, else pqn.",
        ),
    ] = None,
    standard: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FORMULA", help="An internal standard, such as C9H14D3NO4, or its feature id. Repeatable."
        ),
    ] = None,
    ppm: Annotated[
        float, typer.Option(help="How far a standard's ion may lie from its m/z.")
    ] = ComparisonSettings.ppm,
    max_rsd: _MaxRsd = ComparisonSettings.max_rsd,
    correct_batches: Annotated[
        bool, typer.Option("--correct-batches", help="Level the batches by their QCs.")
    ] = False,
    paired: Annotated[
        bool, typer.Option("--paired", help="Test each subject against itself (signed ranks).")
    ] = False,
    components: Annotated[
        int, typer.Option(help="The components of the PLS-DA.")
    ] = ComparisonSettings.components,
    permutations: Annotated[
        int, typer.Option(help="How often the labels are shuffled.")
    ] = ComparisonSettings.permutations,
    seed: Annotated[
        int, typer.Option(help="The random seed of the folds and permutations.")
    ] = ComparisonSettings.seed,
) -> None:
    """Find the features that differ between groups of samples."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.compare import compare_groups

    settings = ComparisonSettings(
        normalise, standard or (), ppm, max_rsd, correct_batches, paired, components, permutations, seed
    )
    with connect() as graph:
        comparison = compare_groups(graph, groups, study=study, settings=settings, out=out)
    if out is None:
        emit_table(comparison.table, None)
    say(_described(comparison.summary))
    say(
        f"Wrote the tables, summary.json and the plots (PNG and SVG) to {out}."
        if out
        else "Add --out DIR for the plots."
    )


@network_app.command()
def correlation(
    study: Study,
    fdr: Annotated[
        float, typer.Option(help="The false discovery rate of the plain correlations.")
    ] = CorrelationSettings.fdr,
    neighbours: Annotated[
        int, typer.Option(help="The most edges that a feature gets.")
    ] = CorrelationSettings.neighbours,
    max_rsd: _MaxRsd = ComparisonSettings.max_rsd,
    normalise: Annotated[bool, typer.Option(help="Normalise by probabilistic quotient first.")] = True,
    out: OutFile = None,
) -> None:
    """Join features whose intensities move together, by shrunk partial correlation."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.correlation import build_correlation_network

    with connect() as graph:
        edges = build_correlation_network(
            graph, study=study, fdr=fdr, neighbours=neighbours, max_rsd=max_rsd, normalise=normalise
        )
    emit_table(edges, out)


def _described(summary: dict[str, Any]) -> Iterator[str]:
    if len(summary["groups"]) > 2:
        sizes = zip(summary["groups"], summary["subjects"], strict=True)
        yield f"Compared {', '.join(f'{group} ({count} subjects)' for group, count in sizes)}."
        yield (
            "Tested {tested:,} of {features:,} features: {significant:,} have an adjusted p below 0.05."
        ).format_map(summary)
        return
    yield (
        "Compared {group_a} ({subjects_a} subjects) with {group_b} ({subjects_b}), "
        "from {injections} injections. "
        "Fold changes are {group_a} over {group_b}."
    ).format_map(summary)
    if summary["tested"]:
        yield (
            "Tested {tested:,} of {features:,} features: {significant:,} have an adjusted p below 0.05, "
            "and {selected:,} are selected (VIP > 1 and p < 0.05)."
        ).format_map(summary)
    if summary["q2"] is not None:
        yield "PLS-DA: R2 {r2:.3f}, Q2 {q2:.3f}.".format_map(summary)
    if summary["q2_intercept"] is not None:
        yield (
            "{permutations} permutations: p {permutation_p:.3g}, R2 intercept {r2_intercept:.3f}, "
            "Q2 intercept {q2_intercept:.3f}."
        ).format_map(summary)
