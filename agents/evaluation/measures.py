"""The measures of an episode. They leave out the warm-up."""

MEASURES = {
    "units_per_hour": "Over all stations.",
    "orders_per_hour": "Completed, over all stations.",
    "energy_kj": "Of all robots, with replenishment and moves.",
    "kj_per_unit": "That, for each unit picked.",
    "pod_visits": "At pick stations.",
    "pile_on": "Units for each visit.",
    "distance_m": "For each robot; in waves, of all trips.",
    "turnover_s": "From arrival to completion, as a mean over the completed orders.",
    "offset_s": "Likewise from the due time.",
    "turnover_p99_s": "The 99th percentile, with open orders at their final age. Exact to 0.5%.",
    "oldest_open_s": "The age of the oldest open order at the end.",
    "late_share": "Of the completed orders and the overdue open ones.",
    "station_idle": "The share of the working time in which pickers have no unit in hand.",
    "unserved_orders": "Lost, too large, or left over from a replay. In waves, for each wave.",
    "decision_ms": "The policy's own time for a decision, in a batch; a planner's for a wave.",
}
"""The columns of `episodes.csv`."""

FURTHER_MEASURES = {
    "gap": "The mean gap between a model's plans and its bounds.",
    "picked_orders": "Of a replay.",
    "cost_eur_h": "Of waiting orders and lost sales.",
    "moves": "Stored pods that were taken to another location.",
    "well_sortedness": "At the end, by the thesis's Algorithm 6.1. Lower is better.",
}
"""These are in the summary alone."""
