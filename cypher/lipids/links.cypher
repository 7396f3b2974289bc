// What the graph holds about the features that may be lipids: which are isotopologues, which are in-source
// losses or multimers, whose spectra are like those of the lipid $seeds, and what a person has ruled out.
MATCH (study:Study {name: $study})
WITH study.runs AS runs
UNWIND $positions AS position
MATCH (feature:Feature {key: $prefix + toString(position)})-[link:ISOTOPOLOGUE_OF|ADDUCT_OF|SIMILAR_TO|ANNOTATES]-(other)
USING INDEX SEEK feature:Feature(key)
WHERE NOT link:SIMILAR_TO OR position IN $seeds
WITH position, link, other, CASE
  WHEN other.status = 'rejected' THEN 'rejected'
  WHEN NOT coalesce(link.run IN runs, false) THEN null
  WHEN link:SIMILAR_TO THEN 'similar'
  WHEN startNode(link) <> feature THEN null
  WHEN link:ISOTOPOLOGUE_OF THEN 'isotopologue'
  WHEN link.kind IN ['loss', 'multimer'] THEN 'derived'
END AS kind
WHERE kind IS NOT NULL
RETURN collect([kind, position, other.position, link.cosine, other.name, other.formula]) AS links
