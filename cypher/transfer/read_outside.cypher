// How another graph would know these nodes, which the study points at but does not own.
UNWIND $nodes AS id
MATCH (node:Formula|Compound|Feature) WHERE elementId(node) = id
RETURN id, CASE WHEN node:Formula THEN 'formulas' WHEN node:Compound THEN 'compounds' ELSE 'linked' END AS kind,
       CASE WHEN node:Formula THEN node {.formula} WHEN node:Compound THEN properties(node)
            ELSE node {.study, .position, .id, .mz} END AS properties,
       CASE WHEN node:Compound THEN head([(node)-[:HAS_FORMULA]->(formula) | formula.formula]) END AS formula
