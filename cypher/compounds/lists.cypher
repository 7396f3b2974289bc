// The loaded lists of compounds. Those in $names come with the packed index of their formulas.
MATCH (list:CompoundList)
RETURN list.name AS name, list.compounds AS compounds, list.checksum AS checksum,
       CASE WHEN list.name IN $names THEN list.formulas END AS formulas
ORDER BY name
