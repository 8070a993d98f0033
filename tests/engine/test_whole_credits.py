"""Rounding to whole credits: on paper, and beside what ACR issued."""

import math
from datetime import date

import numpy as np
import pandas as pd
from support import ROOT, shared

from ifmxl.engine.settlement import largest_remainder, vintages


def test_the_credits_left_go_to_the_largest_remainders_and_ties_to_the_earlier():
    assert largest_remainder(10, [100, 365, 35]).tolist() == [2, 7, 1]  # 2.0, 7.3 and 0.7
    assert largest_remainder(5, [365, 365]).tolist() == [3, 2]


def test_a_period_is_rounded_once_or_vintage_by_vintage():
    period = {"start": date(2023, 10, 1), "end": date(2024, 9, 30), "days": 366, "total": 1000.9, "buffer": 180.162}
    columns = ["whole_total", "whole_buffer"]
    # By days, 1,000 is 251.4 and 748.6, and 181 is 45.5 (45.497) and 135.5.
    assert vintages(pd.DataFrame([period]), "by period")[columns].to_numpy().tolist() == [[251, 45], [749, 136]]
    # 251.6 and 749.3; 45.3 and 134.9.
    assert vintages(pd.DataFrame([period]), "by vintage")[columns].to_numpy().tolist() == [[251, 46], [749, 135]]


def test_no_vintage_gives_the_buffer_more_than_its_total():
    rng = np.random.default_rng(0)
    for _ in range(2_000):
        days = [rng.integers(1, 366), *[365] * rng.integers(0, 5), rng.integers(1, 366)]
        total = int(rng.integers(0, 30))
        buffer = int(rng.integers(0, total + 1))
        totals = largest_remainder(total, days)
        buffers = largest_remainder(buffer, days, most=totals)
        assert (totals.sum(), buffers.sum()) == (total, buffer) and (buffers <= totals).all()


def test_beside_acrs_issuances():
    found = []
    for _, issued in pd.read_csv(shared("real/acr_1_3_issuances.csv")).groupby(["Project ID", "Date Issued"]):
        total, buffer = int(issued["total"].sum()), int(issued["buffer"].sum())
        percent = round(100 * buffer / total)
        if len(issued) > 1 and abs(percent * total - 100 * buffer) <= 300:
            once = math.ceil(percent * total / 100)
            shares = largest_remainder(once, issued["total"])  # the records have no days, so the totals stand in
            each = np.ceil(percent * issued["total"] / 100)
            found.append([[ours.sum() == buffer, (ours == issued["buffer"]).all()] for ours in (shares, each)])
    page = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")
    for name, (sums, all_vintages) in zip(("Once a period", "Each vintage"), np.sum(found, axis=0), strict=True):
        assert f"| {name} | {len(found)} | {sums} | {all_vintages} |" in page
