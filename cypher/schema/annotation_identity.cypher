// For `find --name`.
CREATE INDEX apexgraph_annotation_identity IF NOT EXISTS FOR (n:Annotation) ON (n.identity)
