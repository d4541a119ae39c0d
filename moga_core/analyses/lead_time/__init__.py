"""Lead time: the chosen design beside today, against each lever, and against the share made in one cell."""

from moga_core.analyses.lead_time.curves import BATCH_CURVE, DEMAND_CURVE
from moga_core.analyses.lead_time.main import LEAD_TIME, LeadTimeAnswer, held_lead_times
from moga_core.analyses.lead_time.trade_off import TRADE_OFF

__all__ = ["BATCH_CURVE", "DEMAND_CURVE", "LEAD_TIME", "TRADE_OFF", "LeadTimeAnswer", "held_lead_times"]
