"""All that the graph holds of a study, in a form that does not depend on its name or uids."""

import json
from collections import Counter

from tests.builders import rows

_OWNED = """
MATCH (s:Study {name: $study})
CALL (s) {
  RETURN s AS n
  UNION MATCH (s)-->(n) RETURN n
  UNION MATCH (s)-->(:Run)<--(n) RETURN n
  UNION MATCH (s)-->(:Feature)<--(n:Annotation) RETURN n
}
RETURN elementId(n), labels(n), properties(n), [(n)-[r]->(m) | [type(r), properties(r), elementId(m)]],
       [(n)-->(m:Formula|Compound|Feature) WHERE NOT m:Feature OR m.study <> $study
        | [elementId(m), coalesce(m.accession, m.formula, m.key)]]
"""


def snapshot(graph, study):
    owned = rows(graph, _OWNED, study=study)
    words = {f'"{study}"': '"the study"'}
    for _, labels, properties, *_ in owned:
        if {"Study", "Run"} & set(labels):
            words[properties["uid"]] = properties.get("slot", "the uid")

    def text(value):
        spelled = json.dumps(value, sort_keys=True)
        for word, stand_in in words.items():
            spelled = spelled.replace(word, stand_in)
        return spelled

    nodes = {node: text([sorted(labels), properties]) for node, labels, properties, *_ in owned}
    ends = nodes | {node: name for *_, outside in owned for node, name in outside}
    relationships = [
        (nodes[node], kind, text(properties), ends[target])
        for node, _, _, drawn, _ in owned
        for kind, properties, target in drawn
    ]
    return Counter([*nodes.values(), *relationships])
