import pytest

pytest.register_assert_rewrite(f"{__name__}.copies", f"{__name__}.killing")
