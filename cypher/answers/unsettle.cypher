// The other polarity's answers rest on claims that have changed.
MATCH (study:Study) WHERE study.name IN $studies AND study.answers = 'current'
SET study.answers = 'stale'
