"""Where the machines of a design stand: trips, travel, and the planners of the two floors."""
