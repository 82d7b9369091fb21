import pytest

pytest.register_assert_rewrite(f"{__name__}.readers", f"{__name__}.running", f"{__name__}.upkeep")
