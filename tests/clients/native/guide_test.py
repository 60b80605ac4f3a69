"""The code of docs/datasets.md, as it stands there, but with fewer frames and no cluster."""
import json
import re
from pathlib import Path

from parts import write_parts


def test_the_guide_s_examples_run(source):
    write_parts(Path())
    blocks = re.findall(r"```python\n(.*?)```", (source / "docs/datasets.md").read_text(), re.DOTALL)
    code = "".join(block for block in blocks if "distributed" not in block)
    exec(code.replace("count = 1000", "count = 2"), {})
    for folder in ("parts/train/000000", "again"):
        assert len(list(Path(folder, "mask_visib").iterdir())) == 10
    assert len(json.loads(Path("parts-coco/annotations.json").read_text())["annotations"]) == 10
