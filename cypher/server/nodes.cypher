// Neo4j keeps this count, so it reads nothing.
MATCH (node)
RETURN count(node) AS nodes
