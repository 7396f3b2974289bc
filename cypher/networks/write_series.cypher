// Homologous series, each with its members (feature positions).
MATCH (run:Run {uid: $run})
UNWIND $series AS row
CREATE (series:Series {name: row.name, unit: row.unit, mz_step: row.mz_step, size: size(row.members), run: $run})
CREATE (series)-[:MADE_BY]->(run)
WITH series, row
UNWIND row.members AS position
MATCH (feature:Feature {key: $prefix + toString(position)}) USING INDEX SEEK feature:Feature(key)
CREATE (feature)-[:IN_SERIES {run: $run}]->(series)
