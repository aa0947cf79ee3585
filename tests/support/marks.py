"""How the pictures are compared."""

import matplotlib as mpl
import pytest

# Without text, and in a fixed layout, every supported matplotlib draws the same.
bare = pytest.mark.mpl_image_compare(remove_text=True)
with_text = pytest.mark.skipif(
    mpl.__version_info__[:2] != (3, 11),
    reason="this picture's text is matplotlib 3.11's",
)
ieee = pytest.mark.mpl_image_compare(
    style="mpl_necpol.ieee", savefig_kwargs={"dpi": 150}
)
