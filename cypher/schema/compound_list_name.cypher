// Users know a list of compounds by its name.
CREATE CONSTRAINT apexgraph_compound_list IF NOT EXISTS FOR (n:CompoundList) REQUIRE n.name IS UNIQUE
