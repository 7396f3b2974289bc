// Each row is a position, a precursor m/z, the peaks' m/z and intensities, and the precursor's charge.
MATCH (run:Run {uid: $run})
UNWIND $spectra AS row
MATCH (feature:Feature {key: $prefix + toString(row[0])})
USING INDEX SEEK feature:Feature(key)
CREATE (feature)-[:HAS_SPECTRUM {run: $run}]->
       (:Spectrum {run: $run, precursor_mz: row[1], mz: row[2], intensities: row[3], charge: row[4]})
       -[:MADE_BY]->(run)
