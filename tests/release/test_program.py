"""Programs written against the first release keep working."""

import pytest

from tests.release import program


@pytest.mark.parametrize("part", program.PARTS)
def test_the_program_runs(part, tmp_path):
    part(tmp_path)
