// All that the graph holds on one feature.
MATCH (study:Study {name: $study})-[:HAS_FEATURE]->(feature {id: $id})
WITH feature, study.runs AS runs
WITH feature, runs, [(feature)<-[:ANNOTATES]-(claim) WHERE claim.run IN runs | claim] AS claims
RETURN feature.key AS key,
  feature {.id, .mz, .rt_s, .polarity,
           peaks: head([(feature)-[:HAS_SPECTRUM]->(spectrum) WHERE spectrum.run IN runs | size(spectrum.mz)])
  } AS feature,
  COLLECT {
    UNWIND claims AS claim
    WITH claim WHERE claim.source IN ['person', 'software', 'lab']
    RETURN properties(claim) ORDER BY coalesce(claim.when, ''), claim.source
  } AS given,
  COLLECT {
    UNWIND claims AS claim
    WITH claim WHERE claim.source = 'propagation'
    OPTIONAL MATCH path = (check {source: 'check'})<-[:DERIVED_FROM*1..10]-(claim)
    // In a study of format 1 a claim may have a second path, from a seed that did not name it.
    WITH claim, path ORDER BY NOT claim.seed_id IN [(check)-[:ANNOTATES]->(at) | at.id], length(path) DESC
    WITH claim, head(collect(path)) AS path
    RETURN claim {.*, .name, .proposed_name, path: [hop IN coalesce(nodes(path), []) | hop {
      .hops, .name, .formula, .change, .layers, .cosine, id: head([(hop)-[:ANNOTATES]->(at) | at.id])
    }]} ORDER BY claim.rank
  } AS proposals,
  head([claim IN claims WHERE claim.source = 'assignment' | properties(claim)]) AS assigned,
  COLLECT {
    MATCH (feature)-[candidate:CANDIDATE]->(formula) WHERE candidate.run IN runs
    RETURN candidate {.*, formula: formula.formula} ORDER BY candidate.rank, formula.formula
  } AS candidates,
  COLLECT {
    MATCH (feature)-[edge:SIMILAR_TO|ISOTOPOLOGUE_OF|ADDUCT_OF|CORRELATES_WITH|SAME_AS|SAME_COMPOUND]-(other)
          <-[:HAS_FEATURE]-(its:Study)
    WHERE edge.run IN runs OR edge.run IN its.runs
    WITH other, type(edge) AS type, head(collect(edge)) AS edge, head([
      (other)<-[:ANNOTATES]-(seed {source: 'consensus', hops: 0}) WHERE seed.run IN its.runs
      | coalesce(seed.name, seed.formula)
    ]) AS seed
    RETURN other {.id, .study, .mz, type: type, edge: properties(edge), seed: seed, outgoing: endNode(edge) = other}
    ORDER BY seed IS NULL, abs(coalesce(edge.cosine, edge.partial_correlation, 0)) DESC, other.key
  } AS neighbours,
  COLLECT {
    MATCH (feature)-[result:COMPARED_IN]->(comparison) WHERE result.run IN runs
    RETURN result {.*, name: comparison.name} ORDER BY comparison.name
  } AS comparisons,
  head([claim IN claims WHERE claim.source = 'lipid' | properties(claim)]) AS lipid,
  head([claim IN claims WHERE claim.source = 'identification' | properties(claim)]) AS identified,
  COLLECT {
    MATCH (feature)-[candidate:STRUCTURE_CANDIDATE]->(compound) WHERE candidate.run IN runs
    RETURN candidate {.*, name: compound.name, inchikey: compound.inchikey, smiles: compound.smiles,
                      class: compound.class, accession: compound.accession}
    ORDER BY candidate.rank
  } AS structures
