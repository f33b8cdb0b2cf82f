import pytest

from pages._learn.course import FOLDER_VARIABLE


@pytest.fixture(autouse=True)
def no_teachers_folder(monkeypatch):
    """Also undoes what `use_lessons_folder` sets."""
    monkeypatch.setenv(FOLDER_VARIABLE, "")
