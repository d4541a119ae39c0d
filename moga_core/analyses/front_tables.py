"""Former home of these names, until their callers have moved."""

from moga_core.analyses.front import arithmetic, ranked_front
from moga_core.analyses.settings import settings_table as settings

__all__ = ["arithmetic", "ranked_front", "settings"]
