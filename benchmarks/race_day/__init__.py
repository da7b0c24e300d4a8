"""The parts of the measure `championship`: an invented race, the devices that send it, and its server and crowd."""
