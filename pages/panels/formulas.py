"""The mathematics, folded away for the engineer."""

import streamlit as st

_TEXT = r"""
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


def formulas() -> None:
    with st.expander("Formulas", key="formulas", on_change="rerun") as folded:
        if folded.open:
            st.markdown(_TEXT)
