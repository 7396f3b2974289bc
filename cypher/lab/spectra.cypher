// The spectra of features of any study.
UNWIND $keys AS key
MATCH (study:Study)-[:HAS_FEATURE]->(feature:Feature {key: key})
USING INDEX SEEK feature:Feature(key)
UNWIND [(feature)-[:HAS_SPECTRUM]->(spectrum) WHERE spectrum.run IN study.runs | spectrum] AS spectrum
RETURN key, feature.position AS position, spectrum.precursor_mz AS precursor_mz, spectrum.mz AS mz,
       spectrum.intensities AS intensities
