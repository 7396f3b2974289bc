// A seed network, with its formulas as parallel lists.
MATCH (network:SeedNetwork {name: $name})
USING INDEX SEEK network:SeedNetwork(name)
CALL (network) {
  MATCH (network)<-[member:IN_NETWORK]-(formula)
  RETURN collect([formula.formula, member.compounds, member.blood, member.accession, member.example]) AS members
}
RETURN network {.*} AS network, members
