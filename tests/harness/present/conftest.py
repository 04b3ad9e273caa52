"""`results/`, with the code and the experiments that made it."""

import io
import subprocess
import tarfile

import pytest
from support.manual import RESULTS, ROOT

from harness.define.experiment import load_experiments
from harness.execute.job import tool_fingerprint
from harness.results.record import load


@pytest.fixture(scope="session")
def published():
    return load(RESULTS, scores=True)


@pytest.fixture(scope="session")
def experiments(measuring_code):
    files = sorted((measuring_code / "harness" / "experiments").glob("*.toml"))
    return [each for each in load_experiments(list(map(str, files))) if each.gallery]


@pytest.fixture(scope="session")
def measuring_code(published, tmp_path_factory):
    """A folder with the code that made the results: this tree, or one from its history."""
    if published.manifest["fingerprint"] == tool_fingerprint():
        return ROOT
    commit = published.manifest["commit"]
    command = ["git", "-C", ROOT, "archive", commit, "harness", "llef", "regdesc"]
    try:
        archive = subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"results/ was measured by commit {commit}, which this copy does not have")
    folder = tmp_path_factory.mktemp("measuring-code")
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)
        files.extractall(folder)
    return folder
