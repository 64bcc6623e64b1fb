"""A running job's bar and its Stop button."""

import streamlit as st

from sbsrs.studies.report.words import duration
from sbsrs.ui.session.jobs import Job

_LAST_WAIT = 0.9  # seconds. A job that is about to end is waited for, or its result would wait for the next redraw


def bar_and_stop(job: Job, keeps: str) -> None:
    """Call it from a fragment that reruns. It draws the whole page again when the job has ended."""
    left = job.progress.seconds_left
    if not job.running(wait=_LAST_WAIT if left is not None and left < _LAST_WAIT else 0.0):
        st.rerun()
    progress = job.progress
    ahead = "" if progress.seconds_left is None else f": about {duration(max(progress.seconds_left, 1))} left"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(min(max(progress.fraction, 0.0), 1.0), "Stopping" if job.stop.is_set() else progress.stage + ahead)
        st.button("Stop", on_click=job.stop.set, icon=":material/stop:", help=keeps)
