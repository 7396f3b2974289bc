// From format 1, which joined the answers whenever they were read. Each study's are now stored, one study at a
// time, by answers/format_1. The version keeps an older apexgraph from changing claims under them.
MATCH (format:GraphFormat {name: 'apexgraph'})
SET format.upgraded = toString(datetime())
