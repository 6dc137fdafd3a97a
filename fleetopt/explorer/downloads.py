"""Files that are made in memory, and that the browser saves."""

import io
import json
import math
from base64 import b64encode
from collections.abc import Mapping
from dataclasses import asdict
from itertools import count
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from bokeh.models import CustomJS
from bokeh.models.widgets import Button

from fleetopt import Study
from fleetopt.api.study import Trial

_SAVE = """
const [name, content] = cb_obj.tags;
const link = document.createElement("a");
link.href = URL.createObjectURL(new Blob([Uint8Array.from(atob(content), letter => letter.charCodeAt(0))]));
link.download = name;
link.click();
setTimeout(() => URL.revokeObjectURL(link.href), 60000);
"""


class Download:
    def __init__(self, label: str) -> None:
        self.button, self._serial = Button(label=label), count()
        self.button.js_on_change("tags", CustomJS(code=_SAVE, module=False))

    def send(self, name: str, content: bytes) -> None:
        """The serial number makes the same file a change again."""
        self.button.tags = [name, b64encode(content).decode(), next(self._serial)]


def design_archive(study: Study, trial: Trial) -> bytes:
    """A ZIP file of the design's figures, her study and, if she has them, the ship's files."""
    figures = {
        "feasible": trial.feasible,
        "design": trial.design,
        "quantities": _without_nan(trial.quantities),
        "constraints": [_without_nan(asdict(each)) for each in trial.constraints],
        "warnings": trial.warnings,
    }
    files = {"design.json": json.dumps(figures, indent=2), "study.toml": study.to_toml()}
    stream = io.BytesIO()
    with ZipFile(stream, "w", ZIP_DEFLATED) as archive:
        for name, content in {**files, **study.ship_files(trial.design)}.items():
            archive.writestr(name, content)
    return stream.getvalue()


def _without_nan(entries: Mapping[str, Any]) -> dict[str, Any]:
    return {key: None if isinstance(each, float) and not math.isfinite(each) else each for key, each in entries.items()}
