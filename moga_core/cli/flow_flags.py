"""The flags on which lead time depends. Every command that solves takes them."""

from argparse import ArgumentParser, Namespace
from dataclasses import fields, replace

from moga_core.examples import example_flow, example_plant
from moga_core.model.flow_settings import FlowSettings


def add_flags(command: ArgumentParser) -> None:
    """All but --batch-size, which is among the flags for reading."""
    group = command.add_argument_group("lead time", "Each holds for today's shop and for the design alike.")
    for flag, value, text in (
        ("--move-wait", "HOURS", "that a batch waits on its way to another cell or a shared station"),
        ("--variation", "SHARE", "of the time on a machine: standard deviation over mean (default: 0.5)"),
        ("--setup-saving", "SHARE", "of its set-up that a batch saves after one of its own family, such as 0.5"),
        ("--batch-scale", "FACTOR", "times every batch size, such as 0.5"),
        ("--demand", "FACTOR", "times every volume, with the design held, such as 1.15"),
        ("--hours-a-period", "HOURS", "of work in a period, where no available times are given"),
        ("--hours-a-day", "HOURS", "of work in a day, to give lead times in days"),
        ("--real-lead-time", "HOURS", "of work that your orders really take, to set beside the model's"),
    ):
        group.add_argument(flag, type=float, metavar=value, help=text)
    group.add_argument("--team-size", type=int, metavar="N", help="a move in a larger cell waits too (default: 15)")
    text = "in a cell, start the next step with the first transfer batch"
    group.add_argument("--overlap", action="store_true", default=None, help=text)


def settings_of(arguments: Namespace) -> FlowSettings:
    """What the flags say, over the synthetic settings of an --example."""
    settings = FlowSettings()
    if arguments.example:
        settings = example_flow(example_plant(arguments.example))
    given = {field.name: getattr(arguments, field.name) for field in fields(FlowSettings)}
    return replace(settings, **{name: value for name, value in given.items() if value is not None})
