"""The dashboard: `streamlit run app.py`."""

from pages.common.navigation import route

route()
