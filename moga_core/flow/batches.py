"""A plant in batches and working hours, with the defaults for what it does not say."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats
from moga_core.errors import InputError
from moga_core.model.flow_settings import MAX_BATCH_SIZE, PERIOD_HOURS, FlowSettings
from moga_core.model.plant import SECONDS_IN, Plant


class Batches(NamedTuple):
    """The plant under the batch scale and the demand. Times are hours on a machine of speed 1."""

    sizes: Floats  # Pieces in a batch, for each row of the plant.
    rates: Floats  # Batches released an hour, for each row.
    setups: Floats  # For each step, before any saving.
    runs: Floats  # For each step, of a whole batch.
    speeds: Floats  # For each machine: its available time over the longest.
    unit_hours: float  # Hours in one unit of the plant's times.
    period_hours: float


def why_no_lead_time(plant: Plant, settings: FlowSettings) -> str:
    """What the user must add before there can be a lead time, or nothing."""
    if not plant.ordered:
        return (
            "Lead time needs the order of each part's steps, which this plant lacks. "
            "Give the routes with one row for each step, and its time."
        )
    if _unit_hours(plant, settings) is None:
        return (
            "Lead time needs each step's time, and its unit, which this plant does not give. "
            "Name the unit in the heading, as in 'time (min)', or choose it when the files are read."
        )
    if not plant.loads.any():
        return "Lead time needs steps that take time, on parts with a volume. This plant has none."
    hours = period_hours(plant, settings)
    if hours is None:
        return (
            "Lead time needs to know how long the machines work. "
            "Give the working hours in a period, or each machine's available time."
        )
    if not PERIOD_HOURS[0] <= hours <= PERIOD_HOURS[1]:
        return (
            f"Lead time cannot be worked out for a period of {hours:.3g} hours. Check the unit of the available times."
        )
    return ""


def period_hours(plant: Plant, settings: FlowSettings) -> float | None:
    """The longest available time; else what the user says; else the span of the log, in calendar hours."""
    if plant.available is not None and plant.time_unit:
        return float(plant.available.max()) * SECONDS_IN[plant.time_unit] / 3600
    if settings.hours_a_period is not None:
        return settings.hours_a_period
    if plant.orders is not None and plant.orders.span > 0:
        return plant.orders.span
    return None


def is_on_calendar(plant: Plant, settings: FlowSettings) -> bool:
    """Whether the clock is a log's, which runs day and night, since no working hours are known."""
    return plant.available is None and settings.hours_a_period is None


def assumed_batch_size(plant: Plant) -> float:
    """A quarter of the median part's volume, and at least one piece."""
    return float(np.clip(np.median(plant.volumes[plant.volumes > 0]) / 4, 1, MAX_BATCH_SIZE))


def completed(settings: FlowSettings, given_plant: Plant) -> FlowSettings:
    """With the batch size, and the hours a period and a day, that hold for the user's plant.

    Plants that are derived from it have other rows, and so another median. With these settings they all agree.
    Raises an InputError if the plant can have no lead time.
    """
    if why := why_no_lead_time(given_plant, settings):
        raise InputError(why)
    if settings.batch_size is None:
        settings = replace(settings, batch_size=assumed_batch_size(given_plant))
    hours = period_hours(given_plant, settings)
    if is_on_calendar(given_plant, settings):
        settings = replace(settings, hours_a_day=24)
    elif settings.hours_a_day is None and given_plant.period == "day" and hours is not None and 1 <= hours <= 24:
        settings = replace(settings, hours_a_day=hours)
    return replace(settings, hours_a_period=hours)


def batches_of(plant: Plant, settings: FlowSettings) -> Batches:
    """`plant` has all the shop's machines, shared stations too, since the longest available time sets the clock."""
    settings = completed(settings, plant)
    unit, period = _unit_hours(plant, settings), settings.hours_a_period
    assert unit is not None
    assert period is not None
    sizes = np.full(len(plant.parts), settings.batch_size, dtype=np.float64)
    if plant.batch_sizes is not None:
        sizes = np.where(np.isnan(plant.batch_sizes), sizes, plant.batch_sizes)
    sizes *= settings.batch_scale
    has_steps = np.diff(plant.starts) > 0
    rates = np.where(has_steps, plant.volumes * settings.demand / sizes / period, 0.0)
    setups = np.zeros(len(plant.step_times))
    if plant.setup_times is not None:
        setups = plant.setup_times * unit
    runs = plant.step_times * unit * sizes[plant.step_parts]
    return Batches(sizes, rates, setups, runs, plant.capacities / plant.capacities.max(), unit, period)


def _unit_hours(plant: Plant, settings: FlowSettings) -> float | None:
    if plant.time_unit:
        return SECONDS_IN[plant.time_unit] / 3600
    if plant.available is not None and settings.hours_a_period is not None:
        return settings.hours_a_period / float(plant.available.max())
    return None
