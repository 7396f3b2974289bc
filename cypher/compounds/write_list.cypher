// Store a list of compounds as packed chunks, in place of what it held.
MERGE (list:CompoundList {name: $name})
SET list.compounds = $compounds, list.checksum = $checksum, list.formulas = $formulas,
    list.loaded = toString(datetime())
WITH list, [(list)-[:HAS_CHUNK]->(old) | old] AS before
FOREACH (old IN before | DETACH DELETE old)
FOREACH (number IN range(0, size($chunks) - 1) |
  CREATE (list)-[:HAS_CHUNK]->(:CompoundChunk {number: number, packed: $chunks[number]})
)
