"""How the chosen design was scored and found, for the engineer."""

import streamlit as st

from moga_core.analyses import front
from moga_core.designs import conclusions
from moga_core.plots.space import convergence_figure
from moga_core.render import fragments
from moga_core.render.sheets import csv_bytes
from moga_core.words import number
from pages.common.download import download
from pages.common.session import Session
from pages.common.tables import grid
from pages.common.widgets import chart, say

_FORMULAS = r"""
Part $j$ is made $N_j$ times a period and takes $t_{ij}$ on machine $i$, which is available for $T_i$ (1 if not given).
A machine's load is $w_i = \sum_j t_{ij} N_j / T_i$. The mean load in cell $l$ is $\mu_l$,
and $\mu$ is the mean of those.

| Objective | Formula | Shown as |
|---|---|---|
| F1, moves between cells | $\sum_j N_j\,(\text{cells that part } j \text{ visits} - 1)$ | F1 |
| F2, imbalance within cells | $\sum_i (w_i - \mu_{\text{cell of } i})^2$ | $\sqrt{F_2 / \text{machines}}$ |
| F3, imbalance between cells | $\sum_l (\mu_l - \mu)^2$ | $\sqrt{F_3 / \text{cells}}$ |

Counted by route, F1 is instead $N_j$ for each step into another cell.
Where there are choices of machine, the sums run over lots, each with its share of $N_j$ and its own machines.
With available times, loads are percentages and the gaps are percentage points.

$A^*$ and $A^-$ hold the least and greatest value of each objective over all designs that obey the rules. With weights
$u$ and scales $s$:

$$
S^* = \left\| u\,\frac{F - A^*}{s} \right\| \qquad S^- = \left\| u\,\frac{F - A^-}{s} \right\| \qquad
\text{closeness} = \frac{S^-}{S^* + S^-}
$$
"""


def scoring(session: Session) -> None:
    study, result = session.study, session.result
    st.html(fragments.gauges(result, study.grouping))
    st.subheader("TOPSIS arithmetic", anchor=False)
    sums = front.arithmetic(result, study.design, study.weights)
    grid(sums.map(lambda value: value if isinstance(value, str) else number(value, 5)))
    download("Download CSV", "topsis.csv", lambda: csv_bytes(sums), type="tertiary")
    say(conclusions.closeness_worked_out(result, study.design, study.weights))
    if result.trail is not None:
        st.subheader("Convergence", anchor=False)
        chart(convergence_figure(result, study.weights), "convergence")
    st.subheader("Formulas", anchor=False)
    st.markdown(_FORMULAS)
