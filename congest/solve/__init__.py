"""From a user's graph to an answer in its labels and units: on a network, a stream or one machine."""
