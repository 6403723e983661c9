"""Classic protocols, each short enough to read as a lesson. All keep to the broadcast model."""
