"""Many runs: planning them, running them in other processes, and keeping and drawing their results."""
