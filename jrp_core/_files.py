"""Write files whole or not at all."""

import os
import tempfile
from collections.abc import Mapping
from pathlib import Path


def replace_files(folder: Path, texts: Mapping[str, str]) -> list[Path]:
    """Write each text under its name. No file is replaced until all have been written."""
    targets = [folder / name for name in texts]
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"cannot write to {folder}: it is a file, not a folder")
    for target in targets:
        if target.is_dir():
            raise ValueError(f"cannot write {target}: a folder has that name")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".jrp-", dir=folder) as drafts:
            for name, text in texts.items():
                with open(Path(drafts, name), "w", encoding="utf-8", newline="") as file:
                    file.write(text)
                    file.flush()
                    os.fsync(file.fileno())
            for target in targets:
                Path(drafts, target.name).replace(target)
    except OSError as error:
        raise ValueError(f"cannot write to {folder}: {error.strerror or error}") from error
    return targets
