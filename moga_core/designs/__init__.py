"""One design made plain: named cells, the change from one layout to another, money and the verdict."""
