// The spectra of a range of features.
MATCH (study:Study {name: $study})
WITH study.runs AS runs
UNWIND range($first, $last) AS position
MATCH (feature:Feature {key: $prefix + toString(position)})-[:HAS_SPECTRUM]->(spectrum)
USING INDEX SEEK feature:Feature(key)
WHERE spectrum.run IN runs
WITH position, spectrum, coalesce(feature.charge, spectrum.charge, 0) AS charge ORDER BY position
RETURN collect([position, spectrum.precursor_mz, spectrum.mz, spectrum.intensities, charge]) AS spectra
