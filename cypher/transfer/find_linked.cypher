// Those features of other studies that this graph has too.
UNWIND range(0, size($properties) - 1) AS row
WITH row, $properties[row] AS wanted
MATCH (study:Study {name: wanted.study})
MATCH (feature:Feature {key: study.uid + '/' + toString(wanted.position)}) USING INDEX SEEK feature:Feature(key)
WHERE feature.id = wanted.id AND feature.mz = wanted.mz AND study.name <> $study
RETURN row, elementId(feature) AS id
