"""The conveyor's assessment, against the same parts with their loads typed in: `python benchmarks/drive.py`.

Both reuse their lives, as they do at each edit.
"""

import json

import yaml
from products import best, served

from durance_gateway.imports.product_files import examples


def typed_in(conveyor, result):
    """The parts as the assessment rated them, each with its own loads, and no drive."""
    lives = {node: each["inputs"] for each in result["calculations"] for node in each["nodes"]}
    posted = {node["id"]: node for node in conveyor["root"]["children"]}
    parts = []
    for node in result["nodes"][1:]:
        part = posted[node.get("copy_of", node["id"])]
        parts.append(
            part | {"id": node["id"], "quantity": node["quantity"], "life": lives.get(node["id"], part["life"])}
        )
    return {"target": conveyor["target"], "root": {"id": "typed", "children": parts}}


if __name__ == "__main__":
    conveyor = yaml.safe_load(examples()["conveyor-drive"].read_text("utf-8"))
    with served() as (client, _):

        def assess(document):
            return client.post("/v1/assessments", content=json.dumps(document)).raise_for_status()

        result = assess(conveyor | {"details": True}).json()
        typed = typed_in(conveyor, result)
        assert assess(typed | {"details": True}).json()["system"] == result["system"]
        driven_time = best(lambda: assess(conveyor), repeat=30)
        typed_time = best(lambda: assess(typed), repeat=30)
    print(
        f"driven {driven_time * 1e3:.0f} ms, typed in {typed_time * 1e3:.0f} ms: ratio {driven_time / typed_time:.2f}"
    )
