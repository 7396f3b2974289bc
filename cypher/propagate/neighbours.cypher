// The neighbours of the features that were annotated last, with the layers that join each pair.
MATCH (study:Study {name: $study})
WITH study.runs AS runs
UNWIND $parents AS position
MATCH (parent:Feature {key: $prefix + toString(position)})-[edge:SIMILAR_TO|TRANSFORMS_TO|NEXT_HOMOLOG]-(neighbour)
USING INDEX SEEK parent:Feature(key)
WHERE edge.run IN runs AND neighbour <> parent
WITH parent, neighbour, collect(DISTINCT type(edge)) AS layers,
     collect(DISTINCT edge.transformation) AS transformations, max(edge.cosine) AS cosine
// Further hops need more layers. As published, a mass edge leads only to the heavier feature.
WHERE size(layers) >= $least_layers AND ($losses OR NOT ('TRANSFORMS_TO' IN layers AND neighbour.mz < parent.mz))
RETURN collect([parent.position, neighbour.position, 'SIMILAR_TO' IN layers, 'NEXT_HOMOLOG' IN layers,
                transformations, cosine]) AS pairs
