"""The levers, ranked."""

import streamlit as st

from sbsrs.studies.levers.lever import best_in_words, judged, ranked
from sbsrs.studies.report.words import counted
from sbsrs.studies.run.request import PROOF_DAYS, Request
from sbsrs.ui.session.jobs import Job
from sbsrs.ui.session.workspace import Ranking
from sbsrs.ui.tradeoffs.bars import lever_bars
from sbsrs.ui.widgets.text import message


def show(ranking: Ranking, request: Request) -> None:
    job = ranking.job
    if job and job.running():
        st.fragment(_watch, run_every=0.5)(ranking, request, job)
        return
    if job and job.error:
        st.error(message(job.error), icon=":material/error:")
    _chart(ranking, request)


def _watch(ranking: Ranking, request: Request, job: Job) -> None:
    if not job.running():
        st.rerun()
    _chart(ranking, request, "Timing the levers…")


def _chart(ranking: Ranking, request: Request, meanwhile: str = "") -> None:
    levers = ranked(list(ranking.levers.values()))
    if lead := meanwhile or best_in_words(levers):
        st.markdown(f"**{lead}**", help=_basis(request))
    if levers:
        days = "unseen days" if judged(request).holdout else "the given days"
        rack = "today's rack" if request.current else "a simple rack, as there is no stock list"
        lever_bars(levers, f"Machine time saved a week, on {days}, against {rack}")


def _basis(request: Request) -> str:
    days = "They are timed on the latest days, which no plan and no zone has seen."
    if not judged(request).holdout:
        days = (
            f"With {counted(len(request.days), 'working day')}, the history is too short to compare on unseen days: "
            f"that takes {PROOF_DAYS}. So expect less from plans and zones."
        )
    paragraphs = [
        "Each lever is tried alone, under today's settings. Savings are net of refill trips, and do not add up. "
        "Portions come with a plan of their own, and with any-tote picking.",
        days,
        "Differences under 1% are noise. Levers that your site has, or cannot take, are left out.",
    ]
    if not request.current:
        paragraphs.append(
            "The simple rack is Optimize's baseline: one good a tote, or the paper's starting plan if that does not "
            "fit. Load a stock list on the Site page to measure against your own."
        )
    return "\n\n".join(paragraphs)
