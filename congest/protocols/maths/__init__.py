"""The mathematics that does not depend on the model of computation, written once."""
