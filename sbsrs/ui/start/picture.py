"""A shuttle rack with its parts named."""

from importlib.resources import files

import streamlit as st


def rack_picture() -> None:
    """Drawn into the page, not shown as an image, so that its lines and words take the theme's colour."""
    drawing = files("sbsrs.ui.start").joinpath("rack.svg").read_text("utf-8")
    st.markdown(f"<div>{' '.join(drawing.split())}</div>", unsafe_allow_html=True)
