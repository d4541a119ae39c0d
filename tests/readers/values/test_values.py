from tests.readers.samples import noted, plant_of


def test_names_that_differ_in_case_are_one_and_noted():
    plant = plant_of("part,machine\nA,Band saw\nB,BAND  SAW\n")
    assert plant.machines == ("Band saw",) and noted(plant, "BAND  SAW")


def test_different_periods_are_converted():
    plant = plant_of("part,machine,time (h),annual demand\nA,S,1,5\n", "machine,hours per week\nS,40\n")
    assert plant.available.tolist() == [2080] and noted(plant, "a year", "per week")
