"""Why a value is wrong: the usual mistakes, replayed until one gives what was printed."""
