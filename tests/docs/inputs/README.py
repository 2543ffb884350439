import runpy
from pathlib import Path

for page in ("formats", "pictures", "mri", "ct"):
    runpy.run_path(str(Path(__file__).with_name(page + ".py")))
