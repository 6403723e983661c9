# It is compiled as it stands, and needs no types.
