LOG = b"Order,Part,Machine,Start,End\n" + b"".join(
    b"%d,P%d,M%d,03/04/2025 08:00,04/04/2025 08:00\n" % (part, part, machine)
    for part in range(4)
    for machine in (part, part + 1)
)


def test_the_order_of_day_and_month_is_asked_for_and_can_be_chosen(visitor):
    visitor.bring(("log.csv", LOG)).sees("could be either way round")
    visitor.pick("Dates such as 03/04", "The day comes first").sees("4 parts")
    visitor.fill("Batch size, for set-up times", "2.000").sees("could be 2 or 2000")
