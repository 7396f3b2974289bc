// Note that the answers of this study and another rest on each other.
MATCH (study:Study {name: $study})
SET study.partners = [name IN coalesce(study.partners, []) WHERE name <> $partner] + $partner
