"""A released address. The rules that it showed are a tab of the Plant page."""

import streamlit as st

from pages.common.navigation import PLANT_TAB, ensure_menu, page_named
from pages.common.sign_in import require_sign_in

require_sign_in()
ensure_menu()
st.session_state[PLANT_TAB] = "Rules"
st.switch_page(page_named("plant"), query_params=st.query_params.to_dict())
