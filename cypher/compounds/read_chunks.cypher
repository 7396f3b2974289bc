// Some chunks of a list, unless it has been replaced since its index was read.
MATCH (list:CompoundList {name: $name})-[:HAS_CHUNK]->(chunk)
WHERE list.checksum = $checksum AND chunk.number IN $numbers
RETURN chunk.packed AS packed
ORDER BY chunk.number
