"""Downloading a table for the WMS."""

import pandas as pd
import streamlit as st

from sbsrs.files.export import wms
from sbsrs.studies.run.result import Result
from sbsrs.ui.widgets import buttons
from sbsrs.ui.widgets.text import message


def download_csv(result: Result, name: str) -> None:
    def build() -> bytes:
        return wms.as_csv(wms.TABLES[name](result), bool(st.session_state.get("exact_codes")))

    buttons.download(f"Download the {name} as CSV", f"{name}.csv", build)


def offer_exact_codes(*tables: pd.DataFrame) -> None:
    if notice := next(filter(None, map(wms.apostrophe_notice, tables)), ""):
        if not st.session_state.get("exact_codes"):
            st.warning(message(notice), icon=":material/warning:")
        st.checkbox("Exact codes, for a WMS's import. Do not open that file in Excel.", key="exact_codes")
